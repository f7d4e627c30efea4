"""Update docs/annotated and the tutorial's outputs: `python docs/refresh_pages.py`."""

from tools.blocks import PAGES, refreshed
from tools.notebook import TUTORIAL, refresh_notebook

if __name__ == "__main__":
    for page in PAGES:
        page.write_text(refreshed(page.read_text("utf-8")), "utf-8")
    refresh_notebook(TUTORIAL)
