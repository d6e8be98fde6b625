"""Run the benchmarks, side by side with the alternatives. A ratio is the other's time over ours."""

import argparse
import importlib
import json
import sys
from pathlib import Path
from typing import Any

_PARTS = ("integrators", "frames", "scaling", "browser", "classroom")


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    return float(f"{value:.3g}") if isinstance(value, float) else value


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--only", choices=_PARTS, action="append", help="default: all")
    arguments = parser.parse_args()
    sys.path[0] = str(Path(__file__).resolve().parent.parent)
    figures: dict[str, Any] = {}
    for part in arguments.only or _PARTS:
        print(f"Measuring: {part}", file=sys.stderr)
        figures |= _rounded(importlib.import_module(f"benchmarks.{part}").measure())
    print(
        json.dumps(figures, indent=1)
        if arguments.json
        else "\n".join(f"{k:28}{v}" for k, v in figures.items())
    )


if __name__ == "__main__":
    main()
