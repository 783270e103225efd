"""A command whose `--help` groups its options by purpose."""

from __future__ import annotations

import click

_GROUPS = {
    "What you want to know": ("goal", "target", "fate"),
    "What you can measure": ("observe", "sensor", "exclude", "candidates", "costs", "max_steps"),
    "The table of cells": ("pilot", "values", "genes", "layer", "by"),
    "How cells are matched": ("nearest", "margin", "neighbours", "max_errors"),
    "The model and its inputs": ("input", "input_mode", "fix", "cfg"),
    "The search": ("method", "alternatives", "timeout"),
    "The paper's pinning method": ("coupling", "explain", "controlled"),
    "Output": ("format", "output", "around", "radius", "as_is"),
    "Many models": ("output_dir", "resume", "jobs", "scheduler"),
}


class GroupedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = (each for each in self.get_params(ctx) if isinstance(each, click.Option))
        records = {option.name: record for option in options if (record := option.get_help_record(ctx))}
        for title, names in _GROUPS.items():
            if own := [records.pop(name) for name in names if name in records]:
                with formatter.section(title):
                    formatter.write_dl(own)
        with formatter.section("Other options"):
            formatter.write_dl(list(records.values()))
