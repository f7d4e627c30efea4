"""The site's sources: the repository's pages as they are, and the pages that only the site has."""

import base64
import fnmatch
import inspect
import os
import re
import shutil
import textwrap
from pathlib import Path

from .notebook import read_notebook
from .surface import public_modules

ROOT = Path(__file__).resolve().parents[2]

ALGORITHMS = [
    *(f"docs/annotated/algorithm-{name}" for name in ["1", "2", "b1"]),
    "docs/annotated/lemma-2",
    *(f"docs/annotated/algorithm-{name}" for name in ["d1", "3", "e1", "e2", "f1"]),
]
CONTENTS = {
    "Start": ["docs/walkthrough", "docs/tutorial", "docs/recipes"],
    "Beside the paper": [
        "docs/annotated/README",
        *ALGORITHMS,
        "docs/annotated/argument",
        "docs/pyomo",
        "specs/README",
        "specs/errata",
    ],
    "Your own implementation": [
        "docs/checking",
        "docs/coverage",
        "docs/testing",
        "docs/examples/*",
        "docs/racing",
        "specs/protocol",
        "specs/certificate",
    ],
    "Look up": ["docs/instances", "docs/reference", "docs/api", "docs/limits", "CHANGELOG"],
    "How it works": ["docs/methods", "docs/findings", "docs/performance", "CONTRIBUTING"],
}
"""The order of the sidebar. A page that matches nothing here comes under "More"."""

_LINK = re.compile(r"(?<=\]\()(?!\w+:)[^)#\s]+")
_LANGUAGES = {".py": "python", ".mjs": "javascript", ".json": "json", ".toml": "toml"}


def stage(source: Path) -> None:
    """Fill an empty folder with all that Sphinx reads."""
    for picture in ROOT.glob("docs/**/*.png"):
        (folder := source / picture.parent.relative_to(ROOT)).mkdir(parents=True, exist_ok=True)
        shutil.copy(picture, folder)
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("specs/**/*.md")]
    texts = {page: page.read_text("utf-8") for page in pages}
    for notebook in ROOT.glob("docs/*.ipynb"):
        texts[notebook.with_suffix(".md")] = _notebook_page(notebook, source / "docs")
    names = {page.relative_to(ROOT).with_suffix("").as_posix() for page in texts} - {"README"}
    texts[ROOT / "README.md"] += _sidebar(
        names, _write_api(source, texts[ROOT / "docs" / "api.md"])
    )
    for page, text in texts.items():
        text = _LINK.sub(lambda link, page=page: _on_the_site(link[0], page, source), text)
        _write(source / _page_of(page).relative_to(ROOT), text)


def _page_of(path: Path) -> Path:
    if path == ROOT / "README.md":
        return ROOT / "index.md"
    if path.suffix in (".md", ".ipynb"):
        return path.with_suffix(".md")
    folder = path.parent.relative_to(ROOT).as_posix().replace(".", "")  # No hidden folders.
    return ROOT / "files" / folder / f"{path.name.replace('.', '-')}.md"


def _on_the_site(link: str, page: Path, source: Path) -> str:
    """A link to a file or folder of the repository gets a page that shows it."""
    target = (page.parent / link).resolve()
    if target.suffix == ".png" or not target.exists():  # Sphinx reports a missing one.
        return link
    shown = _page_of(target)
    if target.suffix not in (".md", ".ipynb"):
        copy = source / shown.relative_to(ROOT)
        title = f"---\norphan: true\nnosearch: true\n---\n# `{target.relative_to(ROOT)}`\n\n"
        _write(copy, title + _listing(target, copy.with_suffix("")))
    return Path(os.path.relpath(shown, page.parent)).as_posix()


def _listing(path: Path, downloads: Path) -> str:
    if path.is_file():
        return f"````{_LANGUAGES.get(path.suffix, 'text')}\n{path.read_text('utf-8')}````\n"
    shutil.copytree(path, downloads, dirs_exist_ok=True)
    files = sorted(file.name for file in path.iterdir() if file.is_file())
    return "".join(f"- {{download}}`{name} <{downloads.name}/{name}>`\n" for name in files)


def _notebook_page(notebook: Path, folder: Path) -> str:
    parts = []
    for i, cell in enumerate(read_notebook(notebook)["cells"]):
        source = "".join(cell["source"])
        parts.append(f"```python\n{source}\n```" if cell["cell_type"] == "code" else source)
        for output in cell.get("outputs", []):
            text = "".join(output.get("text") or output["data"]["text/plain"])
            if picture := output.get("data", {}).get("image/png"):
                (folder / f"{notebook.stem}-{i}.png").write_bytes(base64.b64decode(picture))
                parts.append(f"![{text}]({notebook.stem}-{i}.png)")
            else:
                parts.append(f"```{{code-block}} text\n:class: output\n\n{text}\n```")
    shutil.copy(notebook, folder)
    parts.insert(1, f"{{download}}`Download this notebook <{notebook.name}>`.")
    return "\n\n".join(parts) + "\n"


def _write_api(source: Path, tour: str) -> list[str]:
    """A page for each public module. What two of them export is described in the first.

    The first opens with the tour's table of tasks. On each, the names in that table come first.
    """
    pages, homes, tasks = [], {}, re.search(r"(^\|.*\n)+", tour, re.M)[0]
    _write(source / "api" / "tasks.txt", tasks)
    order = {name: i for i, name in enumerate(re.findall(r"`(.*?)`", tasks))}
    for module in public_modules():
        title = module.__name__
        entries = [f"{title}\n{'=' * len(title)}", f".. automodule:: {title}"]
        if not pages:
            entries.append(".. include:: tasks.txt\n   :parser: myst_parser.sphinx_")
        for name in sorted(module.__all__, key=lambda x: order.get(f"{title}.{x}", len(order))):
            thing = getattr(module, name)
            home = homes.setdefault((name, id(thing)), title)
            pointer = f".. py:data:: {name}\n\n   See :py:obj:`{home}.{name}`."
            entries.append(_entry(name, thing) if home == title else pointer)
        pages.append(f"api/{title.replace('.', '-')}")
        _write(source / f"{pages[-1]}.rst", "\n\n".join(entries) + "\n")
    return pages


def _entry(name: str, thing: object) -> str:
    if inspect.isroutine(thing):
        return f".. autofunction:: {name}"
    if inspect.isclass(thing) and thing.__name__ == name:
        fields_are_listed = "Attributes:" in (thing.__doc__ or "")
        return (
            f".. autoclass:: {name}\n   :members:\n   :show-inheritance:"
            + "\n   :undoc-members:" * (not fields_are_listed)
        )
    value = re.sub(r"\b(?:[a-z_]+\.)+(?=[A-Za-z_])", "", repr(thing))  # Without the modules.
    return f".. py:data:: {name}\n\n   ``{textwrap.shorten(value, 300)}``"


def _sidebar(pages: set[str], api: list[str]) -> str:
    parts = {
        title: [page for pattern in patterns for page in fnmatch.filter(sorted(pages), pattern)]
        for title, patterns in CONTENTS.items()
    }
    parts["More"] = sorted(pages.difference(*parts.values()))
    parts["API reference"] = api
    return "".join(
        f"\n```{{toctree}}\n:hidden:\n:caption: {title}\n\n" + "\n".join(listed) + "\n```\n"
        for title, listed in parts.items()
        if listed
    )


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
