"""The Gantt chart as a visitor uses it. Places are found from what Plotly has drawn."""

_SETTLED = """() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"""
_BARS = """(root) => [...root.querySelectorAll(".cg-body .barlayer .point")].map((point) => {
    const { x, y, width, height } = point.getBoundingClientRect();
    const id = point.__data__.id.replace(/^.|\\/\\d+$/g, "");
    return { id, look: point.closest(".trace").__data__[0].trace.name, x, y, width, height };
})"""
_SHAPES = """(plot) => Object.fromEntries(plot.layout.shapes.map(({ name, path }) => [name, path]))"""
WORK = ("Activity", "Critical", "Shared float", "Late")


class Gantt:
    def __init__(self, page, settle=lambda: None):
        self.page, self._settle = page, settle
        self.root = page.locator(".cg-chart[data-ready]").first
        self.note = self.root.locator(".cg-note")
        self.footer = self.root.locator(".cg-footer")
        self.tip = self.root.locator(".cg-tip")
        self.body = self.root.get_by_role("treegrid")
        self.root.wait_for()

    def drawn(self):
        self.page.evaluate(_SETTLED)
        return self

    def settle(self):
        self._settle()
        return self.drawn()

    def names(self):
        return self.drawn().root.locator(".cg-row .cg-name").all_text_contents()

    def row(self, activity):
        return self.root.locator(f'.cg-row[data-id="{activity}"]')

    def cell(self, activity, column):
        return self.row(activity).locator(f".cg-{column}")

    def bars(self):
        return self.drawn().root.evaluate(_BARS)

    def bar(self, activity, looks=WORK):
        return next(bar for bar in self.bars() if bar["id"] == activity and bar["look"] in looks)

    def shapes(self, part="body"):
        """Paths by name, such as "Critical links"."""
        return self.drawn().root.locator(f".cg-{part} .cg-plot").evaluate(_SHAPES)

    def press(self, name):
        self.root.get_by_role("button", name=name, exact=True).click()
        return self.settle()

    def keys(self, *keys):
        for key in keys:
            self.body.press(key)
            self.settle()
        return self

    def select(self, activity):
        self.row(activity).click()
        return self.settle()

    def hold(self, x, y, dx=0, dy=0):
        """A drag that is not let go yet."""
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + dx, y + dy, steps=3)
        return self

    def hold_bar(self, activity, dx, *, end=False):
        bar = self.bar(activity)
        return self.hold(bar["x"] + bar["width"] / (1 if end else 2), bar["y"] + bar["height"] / 2, dx)

    def hold_level(self, resource, by, x=None):
        """The last handle of a resource, by about that many units. Its scale is read from its height."""
        handle = self.drawn().root.locator(f'.cg-handle[data-resource="{resource}"]').last
        box = handle.bounding_box()
        lane = self.lane(resource)
        y = box["y"] + box["height"] / 2
        unit = (lane["y"] + lane["height"] - 1 - y) / float(handle.text_content())
        return self.hold(x or box["x"] + 5, y, 0, -by * unit)

    def lane(self, resource):
        return (
            self.root.locator(".cg-lane")
            .filter(has=self.page.get_by_text(resource, exact=True))
            .bounding_box()
        )

    def let_go(self):
        self.page.mouse.up()
        return self.settle()
