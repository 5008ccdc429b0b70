"""Read a page of the report as a browser has drawn it."""

import shutil

import pandas as pd

from agewise.report.folder import write_folder
from agewise.report.site import Site, assets

# The data of the marks that are on the screen, from Vega's scene graph.
_MARKS = """(figure, type) => {
    const found = [];
    (function walk(node) {
        if (node.marktype === type) {
            found.push(...node.items.map((item) => item.datum));
        } else node.items?.forEach(walk);
    })(figure.view.scenegraph().root);
    return JSON.parse(JSON.stringify(found));
}"""


def chromium_path():
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)


def settle(page):
    page.wait_for_selector("[aria-busy=true]", state="detached")


def marks(page, figure, kind):
    settle(page)
    return pd.DataFrame(page.locator(f"#{figure}").evaluate(_MARKS, kind))


def line(page, figure, series):
    points = marks(page, figure, "line")
    return dict(points.loc[points.series == series, ["x", "y"]].to_numpy())


def offered_sql(page, figure):
    return page.locator(f"#{figure} .sql").text_content()


def offered_csv(page, figure):
    # Chromium drops a page's downloads beyond ten in a second.
    page.wait_for_timeout(110)
    with page.expect_download() as download:
        page.locator(f"#{figure} .download").click()
    return pd.read_csv(download.value.path(), keep_default_na=False, na_values="")


def write_some(connection, out, worlds=(), places=()):
    """Write a few pages of a large warehouse, and return where they are."""
    site = Site(connection)
    datasets = {dataset.name: dataset for dataset in site.catalogue.datasets}
    pages = {name: site.world_page(datasets[name]) for name in worlds}
    for name, iso3 in places:
        chosen = [place for place in datasets[name].places if place["iso3"] == iso3]
        (pages[name, iso3],) = site.place_pages(datasets[name], chosen)
    write_folder(out, [*pages.values(), *assets().items()])
    return {key: out / path for key, (path, _) in pages.items()}
