"""Bring the code and the numbers of docs/annotated up to date: `python docs/refresh_pages.py`."""

from tools.blocks import PAGES, refreshed

if __name__ == "__main__":
    for page in PAGES:
        page.write_text(refreshed(page.read_text("utf-8")), "utf-8")
