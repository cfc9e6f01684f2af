"""The README's examples give the output that it shows, from an installed copy."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from .helpers import ROOT


def run(*command, cwd, **environment):
    done = subprocess.run(
        command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.packaging
@pytest.mark.parametrize("source", ["wheel", pytest.param("git", marks=pytest.mark.slow)])
def test_the_readme_example_runs_when_installed(source, tmp_path):
    project, target = tmp_path / "project", tmp_path / "site"
    shutil.copytree(ROOT / "gsi_widgets", project / "gsi_widgets")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, project)
    if source == "wheel":
        run(sys.executable, "-m", "build", "--wheel", cwd=project)
        requirement = str(next((project / "dist").glob("*.whl")))
    else:
        identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
        for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "Copy"]):
            run("git", *arguments, cwd=project)
        requirement = f"git+{project.as_uri()}"
    install = ("-m", "pip", "install", "--no-deps", "--target", str(target), requirement)
    run(sys.executable, *install, cwd=tmp_path)

    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    code, shown = (re.findall(rf"```{kind}\n(.*?)```", readme, re.S) for kind in ("python", "text"))
    script = "\n".join([*code, "print(gsi.__file__)"])
    output = run(sys.executable, "-c", script, cwd=tmp_path, PYTHONPATH=str(target))
    assert len(shown) == 2 and output.startswith("".join(shown))
    assert str(target) in output
    assert (target / "gsi_widgets/py.typed").exists()
