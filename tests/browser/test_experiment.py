"""What only a browser can do on the Data page: draw a gate, type a table, point at the sheet."""

from playwright.sync_api import expect

from tests.browser.driving import press, settle
from tests.core.reading.forms import as_csv, numbers

ROW, HEAD = 26, 35  # pixels of the sheet


def drop(page, **files):
    page.locator("input[type=file]").set_input_files(
        [
            {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": as_csv(rows)}
            for name, rows in files.items()
        ]
    )
    expect(page.get_by_role("tab", name="Sheet")).to_be_visible()
    settle(page)


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()
    return page.get_by_role("tabpanel").filter(visible=True)


def ready(page):
    return page.get_by_text("Ready:").locator("..")


def box_of(element):
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    return box["x"], box["y"], box["width"], box["height"]


def test_a_rectangle_gates_the_cells_and_a_typed_table_names_their_donors(visit):
    page = visit("data")
    drop(page, **{w: ["FSC-A,SSC-A,PE-A,APC-A", *numbers(200, 4, ord(w))] for w in "pqrs"})
    x, y, width, height = box_of(open_tab(page, "Gates").locator(".nsewdrag"))
    page.mouse.move(x + width / 4, y + height / 4)
    page.mouse.down()
    page.mouse.move(x + width * 0.8, y + height * 0.8, steps=4)
    page.mouse.up()
    rows = page.get_by_role("button", name="in this rectangle").inner_text().split()[2]
    assert 300 < int(rows) < 790
    press(page, "in this rectangle")
    expect(ready(page)).to_contain_text(f"2 variables · 4 conditions · {rows} rows · 2 gates")
    expect(page.get_by_text("'FSC-A' is from").first).to_be_visible()

    x, y, width, _ = box_of(open_tab(page, "Samples").get_by_test_id("stDataFrame"))
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("navigator.clipboard.writeText('ctrl\\tD1\\nctrl\\tD2\\nIL2\\tD1\\nIL2\\tD2')")
    page.mouse.click(x + width * 0.35, y + HEAD * 1.5)
    expect(page.locator("[role=gridcell][aria-selected=true]")).to_have_text("p")
    page.keyboard.press("Control+v")
    page.wait_for_timeout(1500)  # the canvas gives no sign, and reports its edits with a delay
    press(page, "Use this table")
    expect(ready(page)).to_contain_text(f"2 conditions · {rows} rows")
    expect(page.get_by_text(f"{rows} cells from 2 replicates")).to_be_visible()


def test_a_misread_sheet_is_put_right_by_pointing_and_new_data_start_afresh(visit):
    page = visit("data")
    rows = ([k // 10, *row] for k, row in enumerate(numbers(20)))
    drop(page, odd=["kind,Raf,Mek,Erk", "p,q,r,s", *rows])
    sheet = open_tab(page, "Sheet").get_by_test_id("stDataFrame")
    x, y, _, _ = box_of(sheet)
    page.mouse.click(x + 16, y + HEAD + ROW / 2)
    press(page, "Header row")
    expect(
        page.get_by_role("columnheader", name="B · variable", include_hidden=True)
    ).to_be_attached()
    x, y, width, _ = box_of(sheet)
    page.mouse.click(x + width * 0.9, y + HEAD / 2)
    press(page, "Not used")
    expect(ready(page)).to_contain_text("2 variables · 2 conditions")
    expect(open_tab(page, "Variables and")).to_contain_text("Raf")

    open_tab(page, "Gaps")
    drop(page, more=["kind,Raf,Mek,Erk", *([1, *row] for row in numbers(9))])
    expect(page.get_by_role("tab", selected=True)).not_to_have_text("Gaps")
