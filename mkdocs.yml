site_name: bnsense
site_description: What must I measure to know the state of a Boolean network?
strict: true
use_directory_urls: false
hooks: [docs/tools/site_layout.py]
not_in_nav: tests/reference/README.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # The site asks no other host for anything.
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
  palette: {primary: indigo}

markdown_extensions:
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
  - The project:
      - CHANGELOG.md
      - CONTRIBUTING.md
      - docs/architecture.md
