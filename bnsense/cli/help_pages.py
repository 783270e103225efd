"""The two help pages of a command: `-h` has what most users need on one screen, and `--help` has it all."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from typing import Any

import click

from bnsense.cli.flags import Flag, FlagGroup, Flags

# With its flag, each of these fits one line of 80 columns.
_IN_A_LINE: Mapping[Flag[Any], str] = {
    Flags.goal: "Know a fate (attractor), or a state (current, initial).",
    Flags.target: "Know only these nodes, such as the phenotypes.",
    Flags.conditions: "Cover only these settings of the inputs, such as media.",
    Flags.start: "Count only the fates that cells reach from this state.",
    Flags.treat: "Predict what holding these nodes will do to a cell.",
    Flags.variants: "Let the answer hold for these mutants too.",
    Flags.observe: "These nodes are measured already.",
    Flags.candidates: "Only these nodes can be measured.",
    Flags.best_effort: "If no panel suffices, give the best that there is.",
    Flags.max_steps: "Limit a time series to K steps.",
    Flags.values: "The table holds binary, expression, counts or ct.",
    Flags.genes: "Read which gene stands for which node.",
    Flags.by: "Give one fate to each cluster or sample in this column.",
    Flags.labels: "Compare the fates with your own labels in this column.",
    Flags.max_errors: "Allow up to K wrong readings.",
    Flags.held_as_inputs: "Treat each node with a rule such as `X, X` as an input.",
    Flags.fix: "Hold these nodes or inputs at these values.",
    Flags.certificate: "Also write a proof, which `bnsense verify` checks.",
    Flags.width: "Make the figure MM millimetres wide.",
    Flags.whole: "Draw the whole wiring, and not only a part.",
    Flags.around: "Draw only the part around this node.",
    Flags.as_is: "Design no sensors, and draw the model as it is.",
    Flags.limit: "List up to N fates.",
    Flags.steps: "Write one run, with the steps 0 to K.",
    Flags.cells: "Write N cells that have settled.",
    Flags.seed: "Draw the random values from this seed.",
    Flags.output: "Write to this file, in the format of its extension.",
    Flags.timeout: "Spend at most S seconds on each model.",
}
_EXPERIMENT = Flags.conditions, Flags.start, Flags.treat, Flags.variants
_PANEL = Flags.goal, Flags.target, *_EXPERIMENT, Flags.observe, Flags.candidates
_COMMON: Mapping[str, FlagGroup] = {
    "design": (*_PANEL, Flags.best_effort, Flags.max_steps, Flags.timeout),
    "check-observable": (
        Flags.observe,
        Flags.goal,
        Flags.target,
        *_EXPERIMENT,
        Flags.max_steps,
        Flags.certificate,
    ),
    "fates": (Flags.target, *_EXPERIMENT, Flags.fix, Flags.limit, Flags.width),
    "tradeoff": (Flags.goal, Flags.target, Flags.observe, Flags.candidates, Flags.max_steps, Flags.width),
    "simulate": (Flags.steps, Flags.cells, Flags.seed, Flags.observe, Flags.fix),
    "reconstruct": (Flags.max_errors, Flags.observe, Flags.goal, Flags.target),
    "classify": (Flags.target, Flags.values, Flags.genes, Flags.by, Flags.labels, Flags.treat, Flags.width),
    "info": (Flags.held_as_inputs, Flags.fix),
    "convert": (Flags.held_as_inputs, Flags.fix, Flags.observe),
    "draw": (Flags.goal, Flags.target, Flags.observe, Flags.as_is, Flags.whole, Flags.around, Flags.width),
    "report": (*_PANEL, Flags.best_effort, Flags.genes),
}
_EXAMPLES_ON_ONE_SCREEN = 2


class CommandWithTwoHelps(click.Command):
    """Its whole help has the flags under their headings if it `is_grouped`."""

    def __init__(self, name: str, *, is_grouped: bool, **settings: Any) -> None:
        super().__init__(name, **settings)
        self._is_grouped, self._common = is_grouped, (*_COMMON[name], Flags.output)
        self._brief_help = click.Option(
            ["-h", "brief_help"],
            is_flag=True,
            is_eager=True,
            expose_value=False,
            callback=self._show_the_brief_help,
            help="Show only the options that most users need, and exit.",
        )

    def get_help_option_names(self, ctx: click.Context) -> list[str]:
        """Leave `-h` to the brief help."""
        return ["--help"]

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        """Add `-h` beside click's own `--help`."""
        return [*super().get_params(ctx), self._brief_help]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Write every option, for `--help`."""
        if not self._is_grouped:
            super().format_options(ctx, formatter)
            return
        options = (each for each in self.get_params(ctx) if isinstance(each, click.Option))
        records = {option.name: record for option in options if (record := option.get_help_record(ctx))}
        sections: dict[str, list[tuple[str, str]]] = {}
        for flag in Flags.declared():
            if flag.heading and flag.name in records:
                sections.setdefault(flag.heading, []).append(records.pop(flag.name))
        for heading, section in (*sections.items(), ("Other options", list(records.values()))):
            with formatter.section(heading):
                formatter.write_dl(section)

    def _show_the_brief_help(self, ctx: click.Context, _: click.Parameter, is_given: bool) -> None:
        if not is_given or ctx.resilient_parsing:
            return
        text = inspect.cleandoc(self.help or "")
        examples = [line for line in text.splitlines() if line.startswith("  bnsense ")]
        spellings = [_spelling_of(flag) for flag in self._common]
        width = max(map(len, spellings))
        lines = [
            self.get_usage(ctx),
            "",
            text.partition("\n")[0],
            "",
            *examples[:_EXAMPLES_ON_ONE_SCREEN],
            "",
            *(f"  {each:{width}}  {_IN_A_LINE[flag]}" for each, flag in zip(spellings, self._common)),
            "",
            f"`{ctx.command_path} --help` explains all {self._number_of_options()} options.",
        ]
        click.echo("\n".join(lines))
        ctx.exit()

    def _number_of_options(self) -> int:
        return sum(isinstance(each, click.Option) for each in self.params)


def _spelling_of(flag: Flag[Any]) -> str:
    name = flag.parameter().opts[0]
    if isinstance(flag.default, bool):
        return name
    return f"{name} {flag.settings.get('metavar', flag.name.upper())}"
