# Publishes the page. In the repository's settings, the source of Pages has to be "GitHub Actions".
name: Page
on: workflow_dispatch
permissions:
  contents: read
  pages: write
  id-token: write
concurrency: pages
jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: rustup target add wasm32-unknown-unknown
      - run: cargo xtask playground --no-serve
      - uses: actions/upload-pages-artifact@v4
        with:
          path: target/playground
      - id: deploy
        uses: actions/deploy-pages@v5
