// The report can be read without this script. It adds pages, filters, and panels that open in place.
"use strict";
(() => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const byId = (id) => document.getElementById(id);
  const texts = new Map();

  function textOf(row) {
    if (!texts.has(row)) {
      const walker = document.createTreeWalker(row, NodeFilter.SHOW_TEXT);
      const parts = all('a[href^="#c"].opens', row).map((link) => byId(link.hash.slice(1)).textContent);
      while (walker.nextNode()) parts.push(walker.currentNode.data);
      texts.set(row, parts.join(" ").replace(/\s+/g, " ").toLowerCase());
    }
    return texts.get(row);
  }

  function filter(section) {
    const [search, verdict, group] = all(".filters input, .filters select", section);
    const sought = search.value.trim().replace(/\s+/g, " ").toLowerCase();
    // An ID, such as LS SD 2.1.1, is sought as a whole and does not find 2.1.10. Other words may stand in any order.
    const escaped = (text) => text.replace(/[^\w ]/g, "\\$&");
    const isId = /\d$/.test(sought);
    const patterns = isId ? [escaped(sought) + "(?!\\d)"] : sought.split(" ").filter(Boolean).map(escaped);
    const expressions = patterns.map((each) => new RegExp(each));
    const rows = all(".row", section);
    for (const row of rows) {
      row.hidden = !(
        (!verdict.value || row.dataset.verdict === verdict.value) &&
        (!group.value || row.dataset.group === group.value) &&
        expressions.every((each) => each.test(textOf(row)))
      );
    }
    const shown = rows.filter((row) => !row.hidden).length;
    section.querySelector("output").value = shown < rows.length ? `Filtered: ${shown} of ${rows.length}` : "";
  }

  function resetFilter(section, verdict = "") {
    for (const control of all(".filters input, .filters select", section)) {
      control.value = control.name === "verdict" ? verdict : "";
    }
    filter(section);
  }

  function follow() {
    const [id, verdict] = location.hash.slice(1).split("/");
    const target = byId(id)?.closest("main") ? byId(id) : byId("summary");
    const section = target.closest("section");
    for (const each of all("section")) each.classList.toggle("current", each === section);
    for (const link of all("nav a")) {
      if (link.hash === `#${section.id}`) link.setAttribute("aria-current", "page");
      else link.removeAttribute("aria-current");
    }
    if (section.querySelector(".filters") && (verdict || target.closest("[hidden]"))) resetFilter(section, verdict);
    for (let each = target.closest("details"); each; each = each.parentElement.closest("details")) each.open = true;
    if (target === section) {
      if (location.hash) section.querySelector("h1, h2").focus({ preventScroll: true });
      scrollTo(0, 0);
    } else {
      const focusable = target.querySelector("summary, .opens") ?? Object.assign(target, { tabIndex: -1 });
      focusable.focus({ preventScroll: true });
      target.scrollIntoView({ block: target.matches("li") ? "center" : "start" });
    }
  }

  function toggle(link) {
    if (link.panel) {
      link.panel.remove();
      link.panel = null;
    } else {
      link.panel = byId(link.hash.slice(1)).cloneNode(true);
      link.panel.removeAttribute("id");
      link.panel.className = "panel";
      link.closest("dd, li").append(link.panel);
    }
    link.setAttribute("aria-expanded", Boolean(link.panel));
    return link.panel;
  }

  function listCases(holder) {
    const links = holder.dataset.cases.split(",").flatMap((range) => {
      const [first, last = first] = range.split("-").map(Number);
      return Array.from({ length: last - first + 1 }, (_, offset) => {
        const href = `#s${first + offset}`;
        const textContent = document.querySelector(`${href} > summary b`).textContent;
        return Object.assign(document.createElement("a"), { href, textContent });
      });
    });
    holder.replaceChildren(...links.flatMap((link) => [", ", link]));
    links[0].focus();
  }

  document.documentElement.classList.add("js");
  for (const holder of all("[data-cases]")) {
    holder.replaceChildren(Object.assign(document.createElement("button"), { textContent: holder.textContent }));
  }
  for (const filters of all(".filters")) filters.addEventListener("input", () => filter(filters.parentElement));
  addEventListener("hashchange", follow);
  addEventListener("click", (event) => {
    const link = event.target.closest("a");
    if (link?.matches(".opens")) {
      event.preventDefault();
      const panel = toggle(link);
      for (const each of [panel, panel?.querySelector(".bad")]) each?.scrollIntoView({ block: "nearest" });
    } else if (link && link.getAttribute("href") === location.hash) {
      event.preventDefault();
      follow();
    } else if (event.target.matches("[data-cases] button")) {
      listCases(event.target.parentElement);
    }
  });
  addEventListener("keydown", (event) => {
    const search = document.querySelector(".current .filters input");
    if (event.key === "/" && search && !event.target.matches("input, select")) {
      event.preventDefault();
      search.focus();
    }
  });

  // Paper has no clicks, so it gets every failure with its bytes, and the diagrams.
  let closed = [];
  let unopened = [];
  addEventListener("beforeprint", () => {
    closed = all('#scenarios .row:is([data-verdict="fail"], [data-verdict="inconclusive"]), .machine');
    closed = closed.filter((each) => !each.open);
    unopened = all(".chart > .fail .opens").filter((each) => !each.panel);
    for (const each of closed) each.open = true;
    unopened.forEach(toggle);
  });
  addEventListener("afterprint", () => {
    for (const each of closed) each.open = false;
    unopened.forEach(toggle);
  });
  follow();
  addEventListener("load", () => location.hash && follow());  // the browser's own jump takes the focus away
})();
