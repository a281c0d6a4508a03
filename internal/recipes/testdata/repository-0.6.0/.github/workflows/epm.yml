name: EPM access

on:
  pull_request:
  push:
    branches: [main]
  schedule:
    - cron: "17 12 * * *" # UTC. Keep it outside the environment's maintenance hour.
  workflow_dispatch:

permissions:
  contents: read
  id-token: write # To sign in to the state backend.
  pull-requests: write
  issues: write

jobs:
  terraform:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false # A failure in one environment must not cancel the apply of another.
      matrix:
        name: [test, production] # The folders in environments/.
    # The applies of one environment take turns, whatever started them.
    concurrency: epm-${{ matrix.name }}-${{ github.event.pull_request.number || 'apply' }}
    # Each GitHub environment holds its own EPM account and AWS role. Restrict the apply ones to main.
    environment: epm-${{ matrix.name }}-${{ github.event_name == 'pull_request' && 'view' || 'apply' }}
    env:
      NAME: ${{ matrix.name }}
      FOLDER: environments/${{ matrix.name }}
      COMMAND: ${{ github.event_name == 'pull_request' && 'review' || 'apply' }}
      RUN_URL: ${{ github.server_url }}/${{ github.repository }}/actions/runs/${{ github.run_id }}
      GH_REPO: ${{ github.repository }}
    steps:
      # A run that is started again must not apply its old commit, so an apply takes the newest main.
      - uses: actions/checkout@v6
        with:
          ref: ${{ github.event_name != 'pull_request' && 'main' || '' }}
          persist-credentials: false
      # The role of a view environment may only read the state.
      - uses: aws-actions/configure-aws-credentials@v6
        with:
          role-to-assume: ${{ vars.AWS_ROLE_ARN }}
          aws-region: eu-west-1
          # An apply that outlasts its session cannot save its state. A job ends after six hours.
          role-duration-seconds: ${{ github.event_name == 'pull_request' && 3600 || 21600 }}
      - uses: hashicorp/setup-terraform@v4
        with:
          terraform_version: 1.11.4
          terraform_wrapper: false # The wrapper adds lines to Terraform's output.
      - run: terraform -chdir="$FOLDER" init -input=false -lockfile=readonly -plugin-dir="$GITHUB_WORKSPACE/terraform.d/plugins"

      - name: Review or apply
        working-directory: ${{ env.FOLDER }}
        # The runner kills a cancelled step after about ten seconds. So the script gets a process
        # group and a log of its own, and the next step can wait for it.
        run: |
          echo "${EPM_COMMIT:-$(git rev-parse HEAD)}" | tee commit.txt
          : > "$RUNNER_TEMP/epm-ci.log"
          set -m
          bash "$GITHUB_WORKSPACE/epm-ci.sh" "$COMMAND" < /dev/null >> "$RUNNER_TEMP/epm-ci.log" 2>&1 &
          script=$!
          set +m
          echo "$script" > "$RUNNER_TEMP/epm-ci.pid"
          tail -n +1 -f -s 0.1 --pid="$script" "$RUNNER_TEMP/epm-ci.log" &
          status=0
          wait "$script" || status=$?
          rm "$RUNNER_TEMP/epm-ci.pid"
          wait
          exit "$status"
        env:
          # A pull request is checked out as a merge commit, which no reviewer can find.
          EPM_COMMIT: ${{ github.event.pull_request.head.sha }}
          EPM_URL: ${{ vars.EPM_URL }}
          EPM_USERNAME: ${{ vars.EPM_USERNAME }}
          EPM_PASSWORD: ${{ secrets.EPM_PASSWORD }}
          EPM_OAUTH_TOKEN_URL: ${{ vars.EPM_OAUTH_TOKEN_URL }}
          EPM_OAUTH_SCOPE: ${{ vars.EPM_OAUTH_SCOPE }}
          EPM_OAUTH_CLIENT_ID: ${{ vars.EPM_OAUTH_CLIENT_ID }}
          EPM_OAUTH_KEY_ID: ${{ vars.EPM_OAUTH_KEY_ID }}
          EPM_OAUTH_CLIENT_SECRET: ${{ secrets.EPM_OAUTH_CLIENT_SECRET }}
          EPM_OAUTH_PRIVATE_KEY: ${{ secrets.EPM_OAUTH_PRIVATE_KEY }}

      # GitHub ends a cancelled job after five minutes, whatever it is doing.
      - name: Let Terraform save the state
        if: cancelled()
        run: |
          if [ -f "$RUNNER_TEMP/epm-ci.pid" ]; then
            script=$(cat "$RUNNER_TEMP/epm-ci.pid")
            kill -TERM "$script" || true
            tail -n +1 -f -s 0.1 --pid="$script" "$RUNNER_TEMP/epm-ci.log"
          fi

      - name: Gather the evidence
        if: always()
        run: |
          mkdir "$RUNNER_TEMP/evidence"
          for file in commit.txt run.json review.md audit.jsonl access-before.csv access-after.csv errored.tfstate; do
            if [ -f "$FOLDER/$file" ]; then
              cp "$FOLDER/$file" "$RUNNER_TEMP/evidence/"
            fi
          done

      - name: Keep the evidence with the run
        if: always()
        uses: actions/upload-artifact@v7
        with:
          name: epm-${{ matrix.name }}-${{ github.run_id }}-${{ github.run_attempt }}
          path: ${{ runner.temp }}/evidence

      # An artifact goes after 90 days, and anyone who can write to the repository may delete it.
      - name: Keep the evidence in a bucket
        if: ${{ always() && github.event_name != 'pull_request' && vars.EVIDENCE_BUCKET != '' }}
        env:
          BUCKET: ${{ vars.EVIDENCE_BUCKET }}
        run: |
          aws s3 cp --recursive "$RUNNER_TEMP/evidence" \
            "s3://$BUCKET/$NAME/$(date -u +%Y-%m-%dT%H%M%SZ)-$GITHUB_RUN_ID-$GITHUB_RUN_ATTEMPT/"

      - name: Keep one comment up to date
        if: ${{ !cancelled() && github.event_name == 'pull_request' }}
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
          MARKER: "<!-- epm-review ${{ matrix.name }} -->"
        run: |
          {
            printf '%s\n# %s\n\n' "$MARKER" "$NAME"
            cat "$FOLDER/review.md" || echo "There is no plan, because the job failed before it."
            printf '\n[The log of this job](%s)\n' "$RUN_URL"
          } > comment.md
          ours='.[] | select(.user.login == "github-actions[bot]" and (.body | startswith(env.MARKER))) | .id'
          id=$(gh api --paginate "repos/$GH_REPO/issues/$NUMBER/comments" --jq "$ours" | tail -n 1)
          if [ -n "$id" ]; then
            gh api --silent --method PATCH "repos/$GH_REPO/issues/comments/$id" --field body=@comment.md
          else
            gh pr comment "$NUMBER" --body-file comment.md
          fi

      - name: Report the failure in one open issue
        if: ${{ (failure() || cancelled()) && github.event_name != 'pull_request' }}
        env:
          GH_TOKEN: ${{ github.token }}
          TITLE: The EPM apply fails in ${{ matrix.name }}
        run: |
          {
            cat "$FOLDER/review.md" || echo "The job failed before its plan, in the set-up of Terraform or of the backend."
            printf '\n[The log of this job](%s)\n' "$RUN_URL"
          } > issue.md
          ours='.[] | select(.user.login == "github-actions[bot]" and .title == env.TITLE) | .number'
          number=$(gh api --paginate "repos/$GH_REPO/issues?state=open" --jq "$ours" | tail -n 1)
          if [ -n "$number" ]; then
            gh issue comment "$number" --body-file issue.md
          else
            gh issue create --title "$TITLE" --body-file issue.md
          fi
