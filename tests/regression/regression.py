#!/usr/bin/python3
"""Runs the cases of this folder, and compares what they give with the references.

README.md describes the cases, the comparison, and how to renew a reference.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True

from digest import NUMBER, digest, lines_of  # noqa: E402
from rasters import write_rasters  # noqa: E402

HERE = Path(__file__).resolve().parent


def split_at(marker, text):
    """Returns each line that starts with the marker, together with the lines below it."""
    parts = re.split(f"^{re.escape(marker)}", text, flags=re.M)[1:]
    return [(part + "\n").split("\n", 1) for part in parts]


def run_case(case, inputs, environment):
    """Returns the lines of each section: one for each command, and one for each file it keeps."""
    sections = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(inputs, Path(scratch, "case")))
        for command, given in split_at("$ ", case.read_text()):
            command, _, kept = command.partition(" => ")
            (folder / "captions").unlink(missing_ok=True)
            result = subprocess.run(
                ["bash", "-o", "pipefail", "-c", command],
                input=given.rstrip() + "\n",
                cwd=folder,
                env=environment,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
                timeout=240,
            )
            lines = lines_of(result.stdout.replace(f"{folder}/", ""))
            if lines or kept or result.returncode:
                assert command not in sections, f"{case.name} repeats '{command}'"
                # Warnings and the plan go to two streams, whose order is not defined.
                warnings = [line for line in lines if line.startswith("warning:")]
                sections[command] = [line for line in lines if line not in warnings] + warnings
                sections[command].append(f"status {result.returncode}, {len(warnings)} warning(s)")
            for path in (path for name in kept.split() for path in sorted(folder.glob(name))):
                title = str(path.relative_to(folder))
                sections[f"{title} of {command}" if title in sections else title] = digest(path)
    return sections


def is_close(wanted, actual, tolerance, is_position):
    """Whole numbers must be equal. Others may differ by a unit of their last digit, or a little."""
    digits, _, exponent = wanted.partition("e")
    decimals = len(digits.partition(".")[2])
    if decimals:
        little = min(1e-3 * abs(float(wanted)), 0.02)
        if is_position and abs(float(wanted)) <= 360:
            little = 1e-6
        tolerance = max(tolerance, little, 1.01 * 10.0 ** (int(exponent or 0) - decimals), 1e-9)
    return abs(float(actual) - float(wanted)) <= tolerance


def matches(wanted, actual):
    stated = re.search(r"\(within ([\d.]+)\)", wanted)
    is_position = bool(re.match("(north|south|east|west|coordinates) text|L.*itude|knots", wanted))
    return NUMBER.sub("0", wanted) == NUMBER.sub("0", actual) and all(
        is_close(a, b, float(stated[1]) if stated else 0, is_position)
        for a, b in zip(NUMBER.findall(wanted), NUMBER.findall(actual), strict=True)
    )


def differences(reference, sections):
    """Yields the first difference of each section. New lines and new sections are none."""
    for title, body in split_at("== ", reference):
        if title not in sections:
            yield f"{title}\n  is missing"
            continue
        rest = sections[title]
        for wanted in filter(None, body.splitlines()):
            found = next((i for i, line in enumerate(rest) if matches(wanted, line)), None)
            if found is None:
                closest = max(rest or [""], key=lambda a: len(os.path.commonprefix([a, wanted])))
                yield f"{title}\n  wanted: {wanted}\n  got:    {closest}"
                break
            rest = rest[found + 1 :]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder whose programs are run")
    parser.add_argument("cases", nargs="*", help="names of cases; default: all")
    parser.add_argument("--renew", action="store_true", help="write the references")
    parser.add_argument("--captions", type=Path, help="libcaption_log.so, if not the build's own")
    options = parser.parse_intermixed_args()
    build = options.build.resolve()
    environment = os.environ | {
        "PATH": f"{build}:{build}/examples:{os.environ['PATH']}",
        "LD_PRELOAD": str((options.captions or build / "tests/libcaption_log.so").resolve()),
        "OMP_NUM_THREADS": "1",
        "LC_ALL": "C",
        "MPIRUN": os.environ.get("MPIRUN", "mpirun"),
    }
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        inputs = Path(shutil.copytree(HERE / "inputs", Path(scratch, "inputs")))
        write_rasters(inputs)
        # Open MPI programs that share this folder can remove it under one that is starting.
        environment["TMPDIR"] = scratch
        for name in options.cases or sorted(path.stem for path in HERE.glob("cases/*.txt")):
            sections = run_case(HERE / f"cases/{name}.txt", inputs, environment)
            reference = HERE / f"references/{name}.txt"
            if options.renew:
                texts = (
                    "\n".join([f"== {title}", *lines, ""]) for title, lines in sections.items()
                )
                reference.write_text("".join(texts), encoding="utf-8")
            found = list(differences(reference.read_text(encoding="utf-8"), sections))
            print(f"[{'FAIL' if found else 'PASS'}] {name}", *found[:8], sep="\n", flush=True)
            failures += bool(found)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
