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

# Applies take turns, whatever started them.
concurrency: epm-${{ github.event.pull_request.number || 'apply' }}

jobs:
  terraform:
    runs-on: ubuntu-latest
    # Each environment holds its own EPM account and AWS role. Restrict epm-apply to main.
    environment: ${{ github.event_name == 'pull_request' && 'epm-view' || 'epm-apply' }}
    env:
      COMMAND: ${{ github.event_name == 'pull_request' && 'review' || 'apply' }}
      RUN_URL: ${{ github.server_url }}/${{ github.repository }}/actions/runs/${{ github.run_id }}
      GH_REPO: ${{ github.repository }}
    steps:
      # A run that is started again must not apply its old commit, so an apply takes the newest main.
      - uses: actions/checkout@v6
        with:
          ref: ${{ github.event_name != 'pull_request' && 'main' || '' }}
          persist-credentials: false
      # The role of epm-view may only read the state.
      - uses: aws-actions/configure-aws-credentials@v5
        with:
          role-to-assume: ${{ vars.AWS_ROLE_ARN }}
          aws-region: eu-west-1
      - uses: hashicorp/setup-terraform@v4
        with:
          terraform_version: 1.11.4
          terraform_wrapper: false # The wrapper adds lines to Terraform's output.
      - run: terraform init -input=false # Finds the provider's zip in terraform.d/plugins.

      - name: Review or apply
        run: |
          git rev-parse HEAD | tee commit.txt
          bash epm-ci.sh "$COMMAND"
        env:
          EPM_URL: ${{ vars.EPM_URL }}
          EPM_USERNAME: ${{ vars.EPM_USERNAME }}
          EPM_PASSWORD: ${{ secrets.EPM_PASSWORD }}
          EPM_OAUTH_TOKEN_URL: ${{ vars.EPM_OAUTH_TOKEN_URL }}
          EPM_OAUTH_SCOPE: ${{ vars.EPM_OAUTH_SCOPE }}
          EPM_OAUTH_CLIENT_ID: ${{ vars.EPM_OAUTH_CLIENT_ID }}
          EPM_OAUTH_KEY_ID: ${{ vars.EPM_OAUTH_KEY_ID }}
          EPM_OAUTH_CLIENT_SECRET: ${{ secrets.EPM_OAUTH_CLIENT_SECRET }}
          EPM_OAUTH_PRIVATE_KEY: ${{ secrets.EPM_OAUTH_PRIVATE_KEY }}

      - name: Keep the evidence
        if: always()
        uses: actions/upload-artifact@v5
        with:
          name: epm-${{ github.run_id }}-${{ github.run_attempt }}
          path: |
            audit.jsonl
            review.md
            commit.txt

      - name: Keep one comment up to date
        if: ${{ !cancelled() && github.event_name == 'pull_request' }}
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
          MARKER: "<!-- epm-review -->"
        run: |
          {
            echo "$MARKER"
            cat review.md || echo "There is no plan, because the job failed before it."
            printf '\n[The log of this job](%s)\n' "$RUN_URL"
          } > comment.md
          ours='.[] | select(.user.login == "github-actions[bot]" and (.body | startswith(env.MARKER))) | .id'
          id=$(gh api --paginate "repos/$GH_REPO/issues/$NUMBER/comments" --jq "$ours" | tail -n 1)
          if [ -n "$id" ]; then
            gh api --silent --method PATCH "repos/$GH_REPO/issues/comments/$id" --field body=@comment.md
          else
            gh pr comment "$NUMBER" --body-file comment.md
          fi

      - name: Open an issue
        if: ${{ (failure() || cancelled()) && github.event_name != 'pull_request' }}
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          {
            printf 'The end of [the log of this job](%s) says why it failed.\n\n' "$RUN_URL"
            cat review.md || true
          } > issue.md
          gh issue create --title "The EPM apply failed on $(date -u +%F)" --body-file issue.md
