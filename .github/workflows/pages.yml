# Publishes the website. Once, in the repository's Settings > Pages, choose the source "GitHub Actions".
name: Website

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

# A newer push waits for a publication that has begun.
concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/cache@v4 # a lesson is recorded again only if it or the library has changed
        with:
          path: ~/.cache/edgelab
          key: recordings-${{ hashFiles('constraints.txt', 'data/**') }}-${{ github.sha }}
          restore-keys: recordings-${{ hashFiles('constraints.txt', 'data/**') }}-
      - run: make site
      - name: Visit every page, and move every explorer
        run: .venv/bin/python -m pytest -s tests/browser/test_site.py
        env:
          EDGELAB_SITE: build/site
          EDGELAB_CHROMIUM: google-chrome
      - uses: actions/upload-pages-artifact@v3
        with:
          path: build/site

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v4
