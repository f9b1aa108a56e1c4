"""A viser server that only this machine can reach."""

import logging
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from html import escape
from io import StringIO
from typing import TYPE_CHECKING, Any

from ...common.extras import require

if TYPE_CHECKING:
    from viser import GuiHtmlHandle, ViserServer

HOST, FIRST_PORT = "127.0.0.1", 8080  # viser takes the next free port
INK = {"good": "#16884e", "bad": "#d1352f", "busy": "#1f6fe0", "warn": "#a96500", "soft": "#8b93a3"}
LINE_PIXELS = 20
BROWSER_SECONDS = 20  # for a person to open the page
LAST_WORD_SECONDS = 0.3  # for a browser to hear of the end, before the server goes
# viser turns its camera on arrow keys that a slider has used already. HTML that it shows runs no <script>.
KEEP_USED_KEYS = (
    '<img hidden src="data:," '
    'onerror="document.body.onkeydown = (key) => { if (key.defaultPrevented) key.stopPropagation() }">'
)
# viser dims and freezes the panel of a server that has gone.
STAY_READABLE = "<style>div:has(#ending) { opacity: 1 !important; pointer-events: auto !important }</style>"


@contextmanager
def serve(title: str) -> Iterator["ViserServer"]:
    require("viser", "view", "--view")
    import viser

    logging.getLogger("websockets").setLevel(logging.CRITICAL)  # a browser that leaves is no error
    with redirect_stdout(StringIO()):  # its banner would land in --json
        server = viser.ViserServer(HOST, FIRST_PORT, title, verbose=False)
    try:
        server.gui.configure_theme(
            control_width="large",
            show_logo=False,
            show_share_button=False,
            brand_color=(31, 111, 224),
        )
        server.gui.main_panel.dock_right()
        server.gui.add_html(KEEP_USED_KEYS)
        yield server
    finally:
        with redirect_stdout(StringIO()):
            server.stop()


def address(server: "ViserServer") -> str:
    return f"http://{HOST}:{server.get_port()}"


def wait_for_browser(server: "ViserServer") -> None:
    """Until one shows the page, or the time is up."""
    end = time.monotonic() + BROWSER_SECONDS
    while not server.get_clients() and time.monotonic() < end:
        time.sleep(0.05)


def show_ending(
    server: "ViserServer",
    top: "GuiHtmlHandle",
    controls: Iterable[Any],
    headline: str,
    ink: str,
    *paragraphs: str,
) -> None:
    """Put last words into `top`, which stay in the browser when the program has ended.

    The `controls` are hidden, not removed: a slow browser may still have updates to apply to them.
    """
    style = f"margin:12px;padding:8px 12px;border-radius:6px;font-weight:600;color:#fff;background:{INK[ink]}"
    banner = f'<div id="ending" style="{style}">{escape(headline)}</div>'
    for control in controls:
        control.visible = False
    top.content = STAY_READABLE + banner + "".join(paragraphs)
    server.flush()
    if server.get_clients():
        time.sleep(LAST_WORD_SECONDS)


def path_to_copy(path: str) -> str:
    """One click selects it. A browser follows no link from a served page to a file."""
    style = "display:block;margin:6px 12px;font-size:13px;overflow-wrap:anywhere;user-select:all"
    return f'<code style="{style}">{escape(path)}</code>'


def paragraph(text: str, ink: str | None = None, lines: int | None = None) -> str:
    """HTML for the side panel, in which the text stays text.

    With `lines` it has that height whatever it says, so that the controls under it keep their places.
    """
    style = f"margin:6px 12px;font-size:14px;line-height:{LINE_PIXELS}px;overflow-wrap:anywhere"
    style += f";color:{INK[ink]}" if ink else ""
    style += f";height:{lines * LINE_PIXELS}px;overflow-y:auto" if lines else ""
    return f'<p style="{style}">{escape(text)}</p>'
