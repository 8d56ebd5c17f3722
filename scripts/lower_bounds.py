"""Print pip constraints that hold every direct dependency at its lower bound."""

import re
import tomllib
from itertools import chain
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))[
    "project"
]
requirements = chain(project["dependencies"], *project["optional-dependencies"].values())
bounds = (re.match(r"([\w.-]+)>=([\w.]+)", requirement) for requirement in requirements)
print("\n".join(sorted({f"{bound[1]}=={bound[2]}" for bound in bounds if bound})))
