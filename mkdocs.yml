site_name: mosp
site_description: Multicriteria and stochastic shortest paths, as programs and by graph algorithms
copyright: MIT licence
use_directory_urls: false # so that the links also work from a folder, without a server
exclude_docs: |
  *.py
  __pycache__/

theme:
  name: material
  font: false # web fonts would be loaded from another host
  icon:
    logo: material/vector-polyline
  favicon: theme/icon.svg
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: teal
      accent: teal
      toggle: { icon: material/weather-night, name: Switch to dark }
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: teal
      accent: teal
      toggle: { icon: material/weather-sunny, name: Switch to light }
  features:
    - navigation.footer
    - navigation.indexes
    - navigation.sections
    - navigation.tabs
    - search.highlight
    - toc.follow
extra:
  generator: false
extra_css: [theme/manual.css]
extra_javascript: [theme/search.js]
hooks: [docs/theme/pages.py]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

plugins:
  - search:
      separator: '[\s\-,:=\[\]()"/]+|\.(?!\d)' # so that `mosp.solve(network` is three words
  - autorefs:
      link_titles: false
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            preload_modules: [instances, algorithms, mosp_models]
            extensions: [docs/theme/docstrings.py]
            docstring_style: google
            docstring_options: { returns_multiple_items: false, returns_named_value: false }
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            line_length: 80
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_source: false

nav:
  - Home:
      - index.md
      - installing.md
      - upgrading.md
  - Tutorials:
      - tutorials/lp-against-graph.md
      - tutorials/own-algorithm.md
      - tutorials/solver-study.md
      - tutorials/choose-a-route.md
  - Topics:
      - Find paths:
          - problems.md
          - results.md
          - k-best.md
          - supported-front.md
          - many-targets.md
          - negative-costs.md
          - capacity.md
          - exactness.md
          - limits.md
          - command-line.md
      - Get a network:
          - formats.md
          - rasters.md
          - streets.md
          - instances.md
          - sizes.md
      - Work with programs:
          - formulations.md
          - solver-options.md
          - column-generation.md
      - Run experiments:
          - comparing.md
          - verdicts.md
          - baselines.md
          - commands.md
          - front-quality.md
          - studies.md
          - reports.md
      - Model random lengths:
          - queues.md
          - shortest-length.md
          - likely-shortest.md
  - Reference:
      - reference/index.md
      - reference/networks.md
      - reference/generators.md
      - reference/problems.md
      - reference/solving.md
      - reference/results.md
      - reference/details.md
      - reference/experiments.md
      - reference/random-lengths.md
      - reference/errors.md
  - Project:
      - performance.md
      - checks.md
      - corrections.md
      - architecture.md
      - label-setting.md
