"""Every example in the manual and the help runs, and every link leads somewhere."""

import doctest
import re
import shlex
import tomllib
from importlib import import_module
from importlib.util import find_spec
from inspect import cleandoc
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from shockeq import load_mixture
from shockeq.library.catalogue import open_catalogue
from shockeq.library.species_file import read_species
from shockeq.report import statuses
from tests.exchange import samples
from tests.manual import BLOCKS, BROUGHT, HELPS, PAGES, ROOT, blocks

NUMBER = re.compile(r"-?[\d.]+(e[+-]\d+)?")
INSTALL = "python3 -m venv .venv && .venv/bin/pip install"


def commands():
    """Those of the manual, of the help, and of the comments in the example files."""
    texts = [
        *blocks("sh"),
        *(text.replace("&& .venv/bin/", "\n") for text in blocks("console")),
        *(one.help.replace("\\\n", " ") for one in HELPS.values()),
        *(p.read_text("utf-8") for p in ROOT.glob("examples/*.toml")),
    ]
    found = re.findall(r"^[# ]*shockeq (.*)", "\n".join(texts), re.MULTILINE)
    return sorted({" ".join(command.split()) for command in found})


COMMANDS = commands()


@pytest.fixture
def follow(run, examples, monkeypatch):
    """Run an example, after any other that makes a file or a folder which it reads."""
    # Drawing at full size takes most of a figure's time.
    save = Figure.savefig
    monkeypatch.setattr(Figure, "savefig", lambda *a, **k: save(*a, **k | {"dpi": 30}))

    def following(command):
        words = shlex.split(command, comments=True)
        if words[:2] == ["species", "import"] and words[2] in BROUGHT:
            Path(words[2]).write_text(BROUGHT[words[2]](), "utf-8")
        for folder in re.findall(r"--species-dir (\w+)$", command):
            following(maker_of(folder))
        return run("", *words)

    return following


def maker_of(name):
    return next(command for command in COMMANDS if command.endswith(f"--to {name}"))


def test_no_example_escapes():
    fences = sum(page.read_text("utf-8").count("```") for page in PAGES)
    assert fences == 2 * len(BLOCKS)
    assert {its for _, its, _ in BLOCKS} <= set(
        "sh console python toml yaml text".split()
    )
    assert all(re.match("shockeq |# ", s) for s in "".join(blocks("sh")).splitlines())
    assert all("\n  shockeq " in cleandoc(one.help) for one in HELPS.values())
    # Each of these has a test of its own below.
    assert [page for page, its, _ in BLOCKS if its == "yaml"] == ["import.md"]
    printed = [page for page, its, _ in BLOCKS if its == "text"]
    assert printed == ["commands.md", "shot-logs.md", "tutorial.md"]


def test_what_is_not_run_installs_or_calls_a_developers_tool():
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for line in "".join(blocks("console")).splitlines():
        if module := re.match(r"python -m ((?:tools|benchmarks)\S*)", line):
            assert find_spec(module[1]), line
        else:
            assert re.search(r"pip install |^source .venv/bin/activate$", line), line
            named = re.findall(r"\.\[(\w+)\]", line)
            assert set(named) <= set(extras["optional-dependencies"]), line


def test_the_readme_starts_with_its_two_commands():
    top = (ROOT / "README.md").read_text("utf-8").splitlines()[:26]
    first, second = (line for line in top if line.startswith(INSTALL))
    assert first.partition(".venv/bin/shockeq ")[2] in COMMANDS
    assert second in (ROOT / ".ci" / "run").read_text("utf-8")


@pytest.mark.parametrize("command", COMMANDS)
def test_commands(follow, command):
    result = follow(command)
    assert result.exit_code == 0, result.stderr
    written = list(map(Path, re.findall(r"(?:-o|--plot|--to) (\S+)", command)))
    assert all(any(p.iterdir()) if p.is_dir() else p.stat().st_size for p in written)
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
def test_python(code, capsys, follow):
    for name in set(re.findall(r'"(\w+\.yaml)"', code)) - {
        "h2o2.yaml"
    }:  # Cantera's own
        assert follow(maker_of(name)).exit_code == 0
    exec(code, {"__name__": "__main__"})
    printed = capsys.readouterr().out
    assert "nan" not in printed
    for stated in re.findall(r"^print\(.*\)  # (\d\S*)", code, re.MULTILINE):
        assert float(printed.split()[-1]) == pytest.approx(float(stated), rel=2e-3)


@pytest.mark.parametrize(
    ("page", "example", "words", "figures"),
    [
        (
            *("facilities", "--pitot-ratio"),
            "Mach {:.1f}, {:.0f}0 m/s and {:.0f} K. The area ratio comes out as {:.0f}",
            {"mach_exit": 1, "v_exit_m_s": 10, "T_exit_K": 1, "area_ratio": 1},
        ),
        ("facilities", "--accelerator", "gives {:.0f} m/s", {"us2_m_s": 1}),
        ("shock-tube", "--dp5-dt", "the gas is at {:.0f} K", {"T5s_K": 1}),
        ("dense", "--p5", "`compressibility5` is {:.2f}", {"compressibility5": 1}),
        ("plasma", "--vary", "has {:.0f} % of the electrons", {"ratio_e-": 0.01}),
        ("condensed", "--phi", "the last is {:.0f} % graphite", {"y_condensed": 0.01}),
    ],
)
def test_the_results_that_a_page_quotes(follow, page, example, words, figures):
    text = (ROOT / "docs" / f"{page}.md").read_text("utf-8")
    row = follow(re.search(rf"^shockeq (.*{example} .*)", text, re.M)[1]).rows[-1]
    values = (float(row[name]) / unit for name, unit in figures.items())
    assert words.format(*values) in " ".join(text.split())


def test_the_lengths_to_equilibrium_that_the_manual_quotes(follow):
    text = (ROOT / "docs" / "shock-tube.md").read_text("utf-8")
    rows = follow(
        re.search(r"^shockeq (shock air .* --relaxation)", text, re.M)[1]
    ).rows
    first, *_, last = (float(row["eq_length2_m"]) for row in rows)
    words = f"needs {first:.1f} m, and is `{rows[0]['status']}`. At 6 km/s it needs"
    assert f"{words} {1e3 * last:.0f} mm" in " ".join(text.split())


def test_the_fuel_that_is_handed_to_cantera_ignites():
    (code,) = (text for text in blocks("python") if "ReactorNet" in text)
    exec(code, names := {})
    assert names["reactor"].T >= names["hot"].T + 50


def test_the_phase_of_the_import_page_chooses_its_section(run):
    (phases,) = blocks("yaml")
    argon = samples.yaml("Ar", "Ar: 1")
    sections = f"species:\n{argon.replace('6000', '3000')}hot:\n{argon}"
    Path("two.yaml").write_text(phases + sections, "utf-8")
    assert run("species import two.yaml --to out").exit_code == 0
    assert "6000" in Path("out/Ar.toml").read_text("utf-8")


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
    (row,) = run(re.search(r"^shockeq (tube .*)", page, re.MULTILINE)[1]).rows
    row["test_time_ms"] = 1e3 * float(row["test_time_s"])
    stated = re.findall(r"^\| `(\w+)` \| ([\d.]+) (\S+)", page, re.MULTILINE)
    assert len(stated) == 4
    for name, value, unit in stated:
        assert f"{float(row[name + '_' + unit.replace('/', '_')]):.3g}" == value


@pytest.mark.parametrize("page", ["commands.md", "tutorial.md"])
def test_the_table_that_a_page_shows(run, examples, page):
    text = (ROOT / "docs" / page).read_text("utf-8")
    command, shown = re.search(r"shockeq (.*)\n```\n\n```text([^`]*)", text).groups()
    table = run(f"{command} --format table").stdout
    assert " ".join(shown.split()) in " ".join(table.split())


def test_the_sample_log_changes_its_gas(run):
    Path("log.csv").write_text(blocks("text")[1])
    rows = run("shots log.csv --gas frozen").rows
    assert [(row["T1_K"], row["x5_N2"]) for row in rows] == [
        ("295.15", "0"),
        ("295.15", "1"),
    ]


def test_the_flags_of_the_manual_are_those_that_the_command_explains():
    flags = (
        (ROOT / "docs" / "validity.md")
        .read_text("utf-8")
        .partition("## What no flag")[0]
    )
    first_cells = "".join(re.findall(r"^\| (`[^|]*)", flags, re.MULTILINE))
    assert set(re.findall(r"`([a-z-]+)", first_cells)) == set(statuses._ADVICE)
