// The workbench's keyboard shortcuts. j and k move among the elements with data-row. Any other key
// works the element that names it in data-key: in the current row if that has one, or else outside
// all rows.

const help = document.querySelector(".keys");
const wanted = help.querySelector("input");
const rows = [...document.querySelectorAll("[data-row]")];
const TYPING = "input:not([type=checkbox]), textarea, select";
const CONTROLS = "a, button, select, summary";
const PAGES = { n: "next", p: "prev" };
let isLeaving = false;

help.hidden = false;
wanted.checked = localStorage.getItem("kos-keys") !== "off";
wanted.addEventListener("change", () => localStorage.setItem("kos-keys", wanted.checked ? "on" : "off"));

// After an item is accepted, the next has taken its place. After the last, go to the one before it.
const place = location.hash.match(/^#row-(\d+)$/);
if (place) rows[Math.min(place[1], rows.length - 1)]?.focus();

// A key that is pressed twice must not send a form twice.
document.addEventListener("submit", () => (isLeaving = true));
addEventListener("pageshow", () => (isLeaving = false));

function findControl(key, row) {
  const named = [...document.querySelectorAll("[data-key]")].filter((e) => e.dataset.key === key);
  const element = named.find((e) => row?.contains(e)) ?? named.find((e) => !e.closest("[data-row]"));
  return element?.matches(CONTROLS) ? element : element?.querySelector(CONTROLS);
}

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || isLeaving || !wanted.checked) return;
  if (event.target.matches(TYPING)) return;
  const current = event.target.closest("[data-row]");
  if (event.key === "j" || event.key === "k") {
    const next = current ? rows.indexOf(current) + (event.key === "j" ? 1 : -1) : 0;
    return rows[next]?.focus();
  }
  if (event.repeat || (event.key === "Enter" && event.target !== current)) return;
  const pager = PAGES[event.key] && document.querySelector(`.pager [rel=${PAGES[event.key]}]`);
  const control = findControl(event.key, current ?? document.querySelector(".open-item")) ?? pager;
  if (!control) return;
  event.preventDefault();
  control.focus();
  // A control marked data-confirm does much at once, so its key only goes to it.
  if (!control.matches("select") && !control.closest("[data-confirm]")) control.click();
});
