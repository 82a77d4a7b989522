// Shows the buttons that copy a number or a URI, and makes them work.

const SHOWN_MS = 2000;
const buttons = document.querySelectorAll("button[data-copy]");
const status = Object.assign(document.createElement("div"), { className: "unseen", ariaLive: "polite" });

// Browsers offer the clipboard only over HTTPS, and many catalogues' intranets have none.
function copyBySelection(text, button) {
  const box = Object.assign(document.createElement("textarea"), { className: "unseen", value: text });
  button.after(box);
  box.select();
  const copied = document.execCommand("copy");
  box.remove();
  button.focus();
  return copied;
}

async function copy(button) {
  try {
    await navigator.clipboard.writeText(button.dataset.copy);
    return true;
  } catch {
    return copyBySelection(button.dataset.copy, button);
  }
}

for (const button of buttons) {
  const label = button.textContent;
  button.hidden = false;
  button.addEventListener("click", async () => {
    const outcome = (await copy(button)) ? button.dataset.done : button.dataset.failed;
    button.textContent = status.textContent = outcome;
    setTimeout(() => ([button.textContent, status.textContent] = [label, ""]), SHOWN_MS);
  });
}
if (buttons.length) document.querySelector("main").append(status);
