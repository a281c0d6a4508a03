name: EPM removals

on:
  pull_request:
  push:
    branches: [main]
  schedule:
    - cron: "17 4 * * *" # Outside the environment's maintenance hour.

permissions:
  contents: read

jobs:
  terraform:
    runs-on: ubuntu-latest
    # Each environment holds its own account. Restrict epm-apply to main.
    environment: ${{ github.event_name == 'push' && 'epm-apply' || 'epm-view' }}
    env:
      EPM_URL: ${{ vars.EPM_URL }}
      EPM_USERNAME: ${{ vars.EPM_USERNAME }}
      EPM_OAUTH_TOKEN_URL: ${{ vars.EPM_OAUTH_TOKEN_URL }}
      EPM_OAUTH_SCOPE: ${{ vars.EPM_OAUTH_SCOPE }}
      EPM_OAUTH_CLIENT_ID: ${{ vars.EPM_OAUTH_CLIENT_ID }}
      EPM_OAUTH_KEY_ID: ${{ vars.EPM_OAUTH_KEY_ID }}
      EPM_OAUTH_CLIENT_SECRET: ${{ secrets.EPM_OAUTH_CLIENT_SECRET }}
      EPM_OAUTH_PRIVATE_KEY: ${{ secrets.EPM_OAUTH_PRIVATE_KEY }}
      TF_INPUT: "0"
    steps:
      - uses: actions/checkout@v4
      - uses: hashicorp/setup-terraform@v3
        with:
          terraform_version: 1.11.4
          terraform_wrapper: false # The wrapper hides exit code 2.
      - run: terraform init # Finds the provider's zip in terraform.d/plugins.

      - name: Show the reviewer who will lose access
        if: github.event_name == 'pull_request'
        run: terraform plan -lock=false

      - name: Remove them
        if: github.event_name == 'push'
        run: terraform apply -auto-approve -lock-timeout=30m

      - name: Fail if anyone is back
        if: github.event_name == 'schedule'
        run: terraform plan -lock=false -detailed-exitcode
