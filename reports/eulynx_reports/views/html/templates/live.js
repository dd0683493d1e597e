// Asks the run for its state, and puts the parts in place. The run has escaped all text in them.
"use strict";
(() => {
  const PERIOD_MS = 400;
  const MOST_FAILURES = 50;
  const byId = (id) => document.getElementById(id);
  const shown = new Map();
  const charts = new WeakMap();
  const title = document.title;
  let run = null;
  let failures = 0;
  let ended = false;

  async function ask(path) {
    const answer = await fetch(path, { signal: AbortSignal.timeout(10000) });
    if (!answer.ok) throw new Error(answer.statusText);
    return answer.json();
  }

  function select(button) {
    for (const other of byId("failures").children) other.toggleAttribute("aria-current", other === button);
    const pane = byId("chart");
    pane.innerHTML = charts.get(button);
    const offence = pane.querySelector("li.fail");
    pane.scrollTop = offence ? offence.offsetTop + offence.offsetHeight - pane.clientHeight * 0.85 : 0;
  }

  async function addFailures(count) {
    for (failures = Math.max(failures, count - MOST_FAILURES); failures < count; failures += 1) {
      const { summary, chart } = await ask(`/failure/${failures}`);
      const list = byId("failures");
      list.insertAdjacentHTML("afterbegin", summary);
      charts.set(list.firstElementChild, chart);
      list.children[MOST_FAILURES]?.remove();
      byId("none").hidden = true;
      byId("count").textContent = count > MOST_FAILURES ? `the latest ${MOST_FAILURES} of ${count}` : count;
      if (!byId("failed").matches(":hover") || !byId("chart").firstChild) select(list.firstElementChild);
    }
  }

  async function update() {
    try {
      const state = await ask(`/state/${encodeURIComponent(location.hash.slice(1))}`);
      if (state.run !== (run ??= state.run)) return location.reload();  // the next run has taken the same port
      for (const [id, html] of Object.entries(state.parts)) {
        if (shown.get(id) !== html) byId(id).innerHTML = html;
        shown.set(id, html);
      }
      document.title = `${state.headline} · ${title}`;
      ended = state.ended;
      await addFailures(state.failures);
      byId("lost").hidden = true;
    } catch {
      byId("lost").hidden = ended;
    }
    setTimeout(update, ended ? 5000 : PERIOD_MS);
  }

  byId("failures").addEventListener("click", ({ target }) => target.closest("button") && select(target.closest("button")));
  update();
})();
