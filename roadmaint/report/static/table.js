// The table of works: searching, sorting and downloading it.
"use strict";

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const IN_FULL = new Map([["rd", "road"], ["ln", "lane"], ["blvd", "boulevard"], ["hwy", "highway"]]);

class WorksTable {
  constructor(change) {
    this.table = byId("table");
    this.headings = [...this.table.tHead.rows[0].cells];
    const months = [...byId("month").options].slice(1).map((option) => option.value);
    this.rows = [...this.table.tBodies[0].rows].map((row, at) => {
      const during = months.filter((_, month) => DATA.months[month].includes(at));
      const words = folded([DATA.works[at].id, ...[...row.cells].slice(0, 3).map((cell) => cell.textContent), ...during].join(" "));
      const values = [...row.cells].map((cell) => cell.dataset.value ?? cell.textContent);
      return { row, during, words, values, work: DATA.works[at] };
    });
    byId("search").addEventListener("input", (event) => change({ search: event.target.value }));
    byId("month").addEventListener("change", (event) => change({ month: event.target.value }));
    byId("download").addEventListener("click", () => this.download());
    for (const heading of this.headings) {
      heading.firstChild.addEventListener("click", () => {
        change({ sort: (heading.ariaSort === "ascending" ? "-" : "") + heading.textContent });
      });
    }
  }

  show({ search = "", month = "", sort = "" }) {
    const key = JSON.stringify([search, month, sort]);
    if (key === this.key) return;
    this.key = key;
    if (byId("search").value !== search) byId("search").value = search;
    byId("month").value = month;
    const column = this.headings.findIndex((heading) => heading.textContent === sort.replace(/^-/, ""));
    const sign = sort[0] === "-" ? -1 : 1;
    this.headings.forEach((heading, at) => {
      heading.ariaSort = at !== column ? null : sign > 0 ? "ascending" : "descending";
    });
    const { compare } = new Intl.Collator("en", { numeric: true });
    const order = ({ values: a }, { values: b }) => !a[column] - !b[column] || sign * compare(a[column], b[column]);
    const sorted = column < 0 ? this.rows : [...this.rows].sort(order);
    const words = folded(search).split(/\s+/);
    for (const { row, during, words: own } of sorted) {
      row.hidden = !words.every((word) => own.includes(word) || own.includes(IN_FULL.get(word) ?? word)) || Boolean(month && !during.includes(month));
    }
    this.table.tBodies[0].append(...sorted.map(({ row }) => row));
    this.shown = sorted.filter(({ row }) => !row.hidden);
    byId("none").hidden = this.shown.length > 0;
    byId("found").textContent = search || month ? `${this.shown.length} of ${this.rows.length} works` : "";
  }

  /** An apostrophe stops a spreadsheet from running text as a formula. */
  download() {
    const quoted = (text) => `"${text.replace(/^[=+\-@\t\r＝＋－＠]/, "'$&").replaceAll('"', '""')}"`;
    const lines = [
      ["Reference", ...this.headings.map((heading) => heading.textContent)],
      ...this.shown.map(({ work, values }) => [work.id, ...values]),
    ].map((cells) => `${cells.map(quoted).join(",")}\r\n`);
    const href = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
    element("a", { href, download: `${DATA.plan}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10000);
  }
}
