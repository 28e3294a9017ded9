"""The manual's examples run, and it keeps up with the code."""

import ast
import graphlib
import re
import shlex
import shutil
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import railpull
from railpull._cli.app import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MANUAL = "\n".join(page.read_text("utf-8") for page in PAGES)


def examples(page):
    return re.findall(r"```(sh|python|toml)\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda p: p.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for language, code in examples(page):
        if language == "python":
            exec(code, {})
        elif language == "toml":
            Path("yard.toml").write_text(code)
        else:
            for line in code.replace("\\\n", " ").splitlines():
                words = shlex.split(line, comments=True)
                if words[:1] == ["railpull"]:
                    quick = ["--instances=2", "--processes=1"] * (words[1] == "study")
                    quick += ["--days=4"] * (words[1:3] == ["study", "year"])
                    result = CliRunner().invoke(app, words[1:] + quick, catch_exceptions=False)
                    assert result.exit_code == 0, f"{line}\n{result.output}"


def test_the_python_examples_pass_a_strict_type_check(tmp_path):
    from mypy import api

    files = []
    for page in PAGES:
        for number, (language, code) in enumerate(examples(page)):
            if language == "python":
                files.append(tmp_path / f"{page.stem}_{number}.py")
                files[-1].write_text(code, "utf-8")
    cache = [
        "--cache-dir",
        str(ROOT / ".mypy_cache"),
        "--config-file",
        str(ROOT / "pyproject.toml"),
    ]
    report, _, status = api.run([*cache, *map(str, files)])
    assert files and status == 0, report


def commands(group=app, path="railpull"):
    for name, command in group.commands.items():
        yield f"{path} {name}", command
        if isinstance(command, click.Group):
            yield from commands(command, f"{path} {name}")


def test_every_command_flag_and_public_name_is_in_the_manual():
    for words, command in commands():
        assert words in MANUAL or f"`{words.split()[-1]}" in MANUAL
        for flags in (option.opts for option in command.params if option.opts[0][0] == "-"):
            assert any(re.search(rf"[ `]{flag}\b", MANUAL) for flag in flags), flags
    assert [name for name in railpull.__all__ if f"`{name}`" not in MANUAL] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
    for link, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", page.read_text("utf-8")):
        titles = re.findall(
            r"^#+ (.*)", (page.parent / (link or page.name)).read_text("utf-8"), re.M
        )
        assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles], link


def test_imports_follow_the_layers_of_the_architecture_page():
    rows = re.findall(
        r"^\| (\d+) \| (.*?) \|", (ROOT / "docs/architecture.md").read_text("utf-8"), re.M
    )
    layers = {part: int(layer) for layer, parts in rows for part in re.findall(r"`(\w+)`", parts)}
    package = ROOT / "src/railpull"
    for path in package.rglob("*.py"):
        own = path.relative_to(package).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text("utf-8"))) if own[:2] != "__" else ():
            if isinstance(node, ast.ImportFrom) and node.module.startswith("railpull."):
                other = node.module.split(".")[1]
                assert other == own or layers[other] < layers[own], f"{path} imports {other}"


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions count too."""
    source = ROOT / "src"
    paths = {
        ".".join(path.relative_to(source).with_suffix("").parts).removesuffix(".__init__"): path
        for path in source.rglob("*.py")
    }
    imports = {
        module: {
            name if (name := f"{node.module}.{alias.name}") in paths else node.module
            for node in ast.walk(ast.parse(path.read_text("utf-8")))
            if isinstance(node, ast.ImportFrom) and node.module.startswith("railpull.")
            for alias in node.names
        }
        for module, path in paths.items()
    }
    assert any(imports.values())
    graphlib.TopologicalSorter(imports).prepare()  # raises CycleError, which names the modules
