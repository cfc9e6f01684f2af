"""Print pip constraints that hold each dependency at the floor declared in pyproject.toml."""

import re
import sys
import tomllib
from pathlib import Path


def pin(requirement: str) -> str | None:
    """Turn ``name>=1.2,<2`` into ``name==1.2``. Return None if there is no floor."""
    spec, semicolon, marker = requirement.partition(";")
    found = re.match(r"([\w.-]+).*?[>~=]=\s*([\w.]+)", spec)
    return f"{found[1]}=={found[2]}{semicolon}{marker}" if found else None


def main() -> None:
    """Print the constraints, or fail if a required package has no floor to test."""
    file = Path(__file__).parent.parent / "pyproject.toml"
    project = tomllib.loads(file.read_text(encoding="utf-8"))["project"]
    required = project["dependencies"]
    if loose := [each for each in required if pin(each) is None]:
        sys.exit(f"Declare a lowest version in pyproject.toml for: {', '.join(loose)}")
    optional = [each for extra in project["optional-dependencies"].values() for each in extra]
    # An extra may raise a floor, as the app does for ipywidgets.
    pins = {each.partition("==")[0]: each for each in filter(None, map(pin, required + optional))}
    print(*pins.values(), sep="\n")


if __name__ == "__main__":
    main()
