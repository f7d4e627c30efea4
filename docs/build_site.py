"""Build the site in build/site: `python docs/build_site.py`. A warning or a bad link fails it."""

import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main
from tools.links import broken_links
from tools.staging import ROOT, stage

SITE = ROOT / "build" / "site"


def main() -> int:
    shutil.rmtree(SITE, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        stage(source)
        options = ["--quiet", "--fail-on-warning", "--doctree-dir", f"{scratch}/doctrees"]
        status = build_main([*options, "--conf-dir", str(ROOT / "docs"), str(source), str(SITE)])
    for fault in broken_links(SITE):
        print(fault, file=sys.stderr)
        status = 1
    if status == 0:
        print(f"Open {SITE / 'index.html'}")
    return status


if __name__ == "__main__":
    sys.exit(main())
