# The settings of Zensical, which builds the site. `make docs` first gathers the pages in docs_dir.
site_name: bnsense
site_description: What must I measure to know the state of a Boolean network?
strict: true
use_directory_urls: false
docs_dir: build/manual
extra_css: [docs/tools/site.css]

validation:
  invalid_links: true
  invalid_link_anchors: true

theme:
  font: false  # The site asks no other host for anything.
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            # Shared descriptions are put into the docstrings when the package is imported.
            force_inspection: true
            docstring_style: numpy
            docstring_section_style: list
            # A keyword of **options is described like any other.
            docstring_options: {warn_unknown_params: false}
            filters: ["!^_"]
            inherited_members: [to_dict, to_pandas]
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false

nav:
  - Home: README.md
  - Getting started: docs/getting-started.md
  - docs/guides/t-helper.md
  - Guides:
      - docs/guides/markers.md
      - docs/guides/antibodies.md
      - docs/guides/conditions.md
      - docs/guides/real-cells.md
      - docs/guides/variants.md
      - docs/guides/treatments.md
      - docs/guides/time-series.md
      - docs/guides/uncertain.md
      - docs/guides/figures.md
      - docs/guides/certificates.md
      - docs/guides/pipelines.md
      - docs/guides/python.md
      - A notebook: samples/cell-fate.md
      - docs/guides/the-paper.md
  - Concepts:
      - docs/concepts/goals.md
      - docs/concepts/notions.md
      - docs/concepts/method.md
      - docs/concepts/glossary.md
  - Reference:
      - docs/reference/commands.md
      - docs/reference/options.md
      - JSON: docs/reference/json.md
      - docs/reference/api.md
      - docs/reference/models.md
      - docs/reference/tables.md
      - docs/reference/certificates.md
      - docs/reference/limits.md
      - docs/reference/benchmarks.md
      - docs/reference/licences.md
  - The project:
      - CHANGELOG.md
      - CONTRIBUTING.md
      - docs/architecture.md
      - tests/reference/README.md
