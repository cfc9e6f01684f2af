"""Follow the system's dark mode, which Voila's themes do not."""

_COLOURS = {
    **{f"layout-color{at}": grey for at, grey in enumerate(("#111", "#111", "#3a3a3a", "#616161"))},
    **{
        f"border-color{at}": grey
        for at, grey in enumerate(("#757575", "#616161", "#424242", "#212121"))
    },
    **{
        f"{kind}-font-color{at}": f"rgba(255, 255, 255, {share})"
        for kind in ("ui", "content")
        for at, share in enumerate((1, 0.87, 0.64, 0.45))
    },
    "content-link-color": "#64b5f6",
    "input-background": "#212121",
    "input-active-background": "#111",
}

DARK_WHEN_ASKED = (
    "<style>@media (prefers-color-scheme: dark) { html:root { color-scheme: dark; "
    + " ".join(f"--jp-{name}: {colour};" for name, colour in _COLOURS.items())
    + " } }</style>"
)
