"""Run the benchmarks. The exit status is 1 if one misses its tolerance or breaks."""

import argparse
import sys
import time
import traceback
from collections.abc import Sequence
from pathlib import Path

from benchmarks.harness import cases, writing


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help="cases or folders of cases; default: all")
    add("-o", "--output", type=Path, default=Path("results/benchmarks"), metavar="DIR")
    add("--list", action="store_true", help="name the cases without running them")
    add("--quick", action="store_true", help="leave out the long cases")
    add("--docs", action="store_true", help="also rewrite these cases in docs/")
    add("--given", action="append", default=[], metavar="NAME=VALUE", help="what a case needs")
    return parser


def _run(case: cases.Case, options: argparse.Namespace) -> str:
    if options.quick and case.is_long:
        raise cases.NotRunError("it is long")
    print(f"\n{case.name}: {case.title}", flush=True)
    outcome = case.run()
    print(writing.table(outcome.rows, aligned=True), *outcome.notes, sep="\n", flush=True)
    text = writing.section(case, outcome)
    (options.output / f"{case.name}.md").write_text(text, "utf-8")
    png = writing.picture(outcome.draw) if outcome.draw else None
    writing.save_figure(options.output, case, png)
    if options.docs:
        docs = cases.ROOT.parent / "docs"
        writing.save_figure(docs, case, png)
        writing.update_docs(docs, case, text)
    return outcome.verdict


def _verdict(case: cases.Case, options: argparse.Namespace) -> str:
    start = time.process_time()
    try:
        return f"{_run(case, options)} ({time.process_time() - start:.1f} CPU s)"
    except cases.NotRunError as reason:
        return f"not run: {reason}"
    except Exception as error:  # the other cases still run
        traceback.print_exc()
        return f"BROKEN: {error}"


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    for name in options.names:
        if not cases.named(name):
            parser.error(f"no case or folder is called {name!r}; --list names them")
    for pair in options.given:
        name, _, value = pair.partition("=")
        if not value:
            parser.error(f"--given takes NAME=VALUE, not {pair!r}")
        cases.GIVEN[name] = value
    chosen = [case for name in options.names for case in cases.named(name)] or cases.all_cases()
    if options.list:
        for case in chosen:
            print(f"{case.name:32}{case.title}{' (long)' * case.is_long}")
        return 0

    options.output.mkdir(parents=True, exist_ok=True)
    verdicts = {case.name: _verdict(case, options) for case in dict.fromkeys(chosen)}
    print("", *(f"{name:32}{verdict}" for name, verdict in verdicts.items()), sep="\n")
    print(f"\nTables and figures are in {options.output}")
    return int(any(verdict.startswith(("MISS", "BROKEN")) for verdict in verdicts.values()))


if __name__ == "__main__":
    sys.exit(main())
