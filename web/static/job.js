// Follows a running job, and shows its result when it ends.

const stage = document.getElementById("stage");
const done = document.getElementById("done");
const bar = document.querySelector("progress");

async function look() {
  const answer = await fetch(location.href, { headers: { Accept: "application/json" } });
  const job = answer.ok ? await answer.json() : {};
  if (job.state !== "running") return location.reload();
  if (stage.textContent !== job.stage) stage.textContent = job.stage;
  done.textContent = job.done ? job.done.toLocaleString() : "";
  if (job.total) Object.assign(bar, { max: job.total, value: job.done });
  else bar.removeAttribute("value");
  follow(500);
}

function follow(wait) {
  // The server may be restarting. The job goes on without it.
  setTimeout(() => look().catch(() => follow(3000)), wait);
}

follow(300);
