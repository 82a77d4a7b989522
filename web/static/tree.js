// Opens the tree's classes in place. Without this, each opens by going to its page.

const tree = document.querySelector(".tree");
const part = (item, name) => item?.querySelector(`:scope > ${name}`);
const isOpen = (item) => part(item, "button")?.ariaExpanded === "true";

function addToggles(within) {
  for (const item of within.querySelectorAll("li[data-branch]")) {
    const toggle = document.createElement("button");
    toggle.ariaExpanded = String(Boolean(part(item, "ul")));
    toggle.ariaLabel = `${tree.dataset.toggle} ${part(item, "a").textContent}`;
    item.prepend(toggle);
  }
}

// If the items cannot be had, the link's own page says why.
async function fetchItems(url, link) {
  const response = await fetch(url).catch(() => null);
  if (!response?.ok) location.assign(link.href);
  const list = document.createElement("ul");
  list.innerHTML = response?.ok ? await response.text() : "";
  addToggles(list);
  return list;
}

async function toggle(item) {
  if (item.ariaBusy) return;
  const open = !isOpen(item);
  if (!part(item, "ul")) {
    item.ariaBusy = "true";
    item.append(await fetchItems(item.dataset.branch, part(item, "a")));
    item.ariaBusy = null;
  }
  part(item, "ul").hidden = !open;
  part(item, "button").ariaExpanded = String(open);
}

async function extend(item) {
  const link = part(item, "a");
  const earlier = item.matches(".earlier");
  const list = await fetchItems(link.dataset.branch, link);
  part(list, earlier ? ".later" : ".earlier")?.remove();
  const nearest = earlier ? list.lastElementChild : list.firstElementChild;
  item.replaceWith(...list.children);
  part(nearest, "a")?.focus();
}

tree.addEventListener("click", (event) => {
  const item = event.target.closest("li");
  if (event.target.matches("button")) {
    toggle(item);
  } else if (item?.matches(".more")) {
    event.preventDefault();
    extend(item);
  }
});

tree.addEventListener("keydown", (event) => {
  const item = event.target.closest("li");
  if (!item || event.altKey || event.ctrlKey || event.metaKey) return;
  const links = [...tree.querySelectorAll("a")].filter((link) => link.checkVisibility());
  const step = (by) => links[links.indexOf(part(item, "a")) + by]?.focus();
  const actions = {
    ArrowDown: () => step(1),
    ArrowUp: () => step(-1),
    ArrowRight: () => (isOpen(item) ? step(1) : item.dataset.branch && toggle(item)),
    ArrowLeft: () => (isOpen(item) ? toggle(item) : part(item.parentNode.closest("li"), "a")?.focus()),
  };
  if (event.key in actions) {
    event.preventDefault();
    actions[event.key]();
  }
});

addToggles(tree);
const current = tree.querySelector("[aria-current]");
if (current) {
  // The header pushes the tree's foot off the screen, so only its upper half counts as in view.
  const below = current.getBoundingClientRect().top - tree.getBoundingClientRect().top + tree.scrollTop;
  tree.scrollTop = below > tree.clientHeight / 2 ? below - tree.clientHeight / 3 : 0;
}
