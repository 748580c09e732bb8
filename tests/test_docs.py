"""Every example in the manual runs, and every link leads somewhere."""

import doctest
import re
import shlex
from importlib import import_module
from pathlib import Path

import pytest

from shockeq import load_mixture
from shockeq.library.catalogue import open_catalogue
from shockeq.library.species_file import read_species

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
NUMBER = re.compile(r"-?[\d.]+(e[+-]\d+)?")


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.DOTALL | re.MULTILINE)
    return [
        block for page in PAGES for block in pattern.findall(page.read_text("utf-8"))
    ]


def commands():
    """Those of the manual, and those in the comments of the example files."""
    texts = [
        *blocks("sh"),
        *(p.read_text("utf-8") for p in ROOT.glob("examples/*.toml")),
    ]
    return sorted(
        {c for t in texts for c in re.findall(r"^(?:# )?shockeq (.*)", t, re.M)}
    )


@pytest.mark.parametrize("command", commands())
def test_commands(run, examples, command):
    result = run("", *shlex.split(command, comments=True))
    assert result.exit_code == 0, result.stderr
    written = re.findall(r"(?:-o|--plot|--to) (\S+)", command)
    assert all(Path(name).stat().st_size for name in written)
    assert result.stdout or written
    if "status" in result.stdout.partition("\n")[0]:
        # Every row is whole, and the first has its numbers.
        assert all(None not in row and row["status"] for row in result.rows)
        first = [
            float(cell) for cell in result.rows[0].values() if NUMBER.fullmatch(cell)
        ]
        assert len(first) > len(result.rows[0]) / 3
        assert not re.search(r"\b(nan|inf)\b", result.stdout)


@pytest.mark.parametrize("code", blocks("python"), ids=lambda code: code[-30:])
def test_python(code, capsys, examples):
    exec(code, {"__name__": "__main__"})
    assert "nan" not in capsys.readouterr().out


@pytest.mark.parametrize(
    "module",
    [
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for path in sorted(ROOT.glob("shockeq/**/*.py"))
        if ">>> " in path.read_text("utf-8")
    ],
)
def test_the_worked_examples_in_the_code(module):
    failures, tried = doctest.testmod(import_module(module))
    assert (failures, tried > 0) == (0, True)


@pytest.mark.parametrize("text", blocks("toml"), ids=lambda text: text[:20])
def test_files(text):
    path = Path("example.toml")
    path.write_text(text, encoding="utf-8")
    if "[transport" in text:
        (record,) = open_catalogue(".").collisions
    else:
        record = read_species(path) if "[formation]" in text else load_mixture(path)
    assert f'name = "{record.name}"' in text


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            slugs = [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]
            assert anchor in map(str.lower, slugs)


def test_the_tutorial_shows_what_its_commands_print(run, examples):
    page = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    plan, reduce, _ = re.findall(r"^shockeq (\w+ \S+ --.*)", page, re.MULTILINE)
    (row,) = run(plan).rows
    row["test_time_ms"] = 1e3 * float(row["test_time_s"])
    stated = re.findall(r"^\| `(\w+)` \| ([\d.]+) (\S+)", page, re.MULTILINE)
    assert len(stated) == 4
    for name, value, unit in stated:
        assert f"{float(row[name + '_' + unit.replace('/', '_')]):.3g}" == value
    table = run(f"{reduce} --format table").stdout.split()
    assert " ".join(page.split("```text")[1].split("```")[0].split()) in " ".join(table)
