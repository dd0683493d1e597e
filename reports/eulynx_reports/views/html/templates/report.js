// The report can be read without this script. It adds pages, filters, and panels that open in place.
"use strict";
(() => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const byId = (id) => document.getElementById(id);
  const texts = new Map();
  const controls = (section) => all(".filters input, .filters select", section);
  const idOfCase = (number) => byId(`s${number}`).querySelector("b").textContent;

  function numbersIn(ranges) {
    return ranges.split(",").filter(Boolean).flatMap((range) => {
      const [first, last = first] = range.split("-").map(Number);
      return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
    });
  }

  function textOf(row) {
    if (!texts.has(row)) {
      const walker = document.createTreeWalker(row, NodeFilter.SHOW_TEXT);
      const parts = [
        ...all('a[href^="#c"].opens', row).map((link) => byId(link.hash.slice(1)).textContent),
        ...all("[data-cases]", row).flatMap((holder) => numbersIn(holder.dataset.cases).map(idOfCase)),
      ];
      while (walker.nextNode()) parts.push(walker.currentNode.data);
      texts.set(row, parts.join(" ").replace(/\s+/g, " ").toLowerCase());
    }
    return texts.get(row);
  }

  // Words may stand in any order. Those that begin a scenario's ID stay together, and 2.1.1 does not find 2.1.10.
  const ids = all("#scenarios .row > summary b").map((name) => name.textContent.toLowerCase());
  function patternsOf(search) {
    const terms = [];
    for (const word of search.toLowerCase().split(/\s+/).filter(Boolean)) {
      const longer = `${terms.at(-1)} ${word}`;
      if (terms.length && ids.some((id) => id.startsWith(longer))) terms[terms.length - 1] = longer;
      else terms.push(word);
    }
    return terms.map((term) => new RegExp(term.replace(/[^\w ]/g, "\\$&") + (/\d$/.test(term) ? "(?!\\d)" : "")));
  }

  function filter(section) {
    const [search, listing, group] = controls(section);
    const listed = listing.value && new Set(numbersIn(listing.selectedOptions[0].dataset.rows));
    const patterns = patternsOf(search.value);
    const rows = all(".row", section);
    rows.forEach((row, position) => {
      row.hidden = !(
        (!listed || listed.has(position + 1)) &&
        (!group.value || row.dataset.group === group.value) &&
        patterns.every((pattern) => pattern.test(textOf(row)))
      );
    });
    const shown = rows.filter((row) => !row.hidden).length;
    section.querySelector("output").value = shown < rows.length ? `Filtered: ${shown} of ${rows.length} rows` : "";
  }

  function setFilter(section, values = []) {
    controls(section).forEach((control, position) => {
      control.value = values[position] ?? "";
      if (control.selectedIndex < 0) control.value = "";
    });
    if (controls(section).length) filter(section);
  }

  // A filtered list has the address #requirements/fail?words=late&group=Eu.Doc.32.
  function addressOf(section) {
    const [words, listing, group] = controls(section).map((control) => control.value);
    const query = String(new URLSearchParams(Object.entries({ words, group }).filter(([, value]) => value)));
    return `#${section.id}${listing ? `/${listing}` : ""}${query && `?${query}`}`;
  }

  // Notes the reader's place in the history, so that Back returns to it.
  function remember(address = location.href) {
    const section = document.querySelector("section.current");
    const place = { section: section.id, filters: controls(section).map((control) => control.value), top: scrollY };
    history.replaceState(place, "", address);
  }

  function go(address) {
    remember();
    if (address !== location.hash) history.pushState(null, "", address);
  }

  function show(section) {
    for (const other of all("section")) other.classList.toggle("current", other === section);
    for (const link of all("nav a")) {
      if (link.hash === `#${section.id}`) link.setAttribute("aria-current", "page");
      else link.removeAttribute("aria-current");
    }
    measureBars();
  }

  function measureBars() {
    const head = document.querySelector("header").offsetHeight;
    const filters = document.querySelector(".current .filters")?.offsetHeight ?? 0;
    document.documentElement.style.setProperty("--head", `${head}px`);
    document.documentElement.style.setProperty("--bars", `${head + filters}px`);
  }

  function follow() {
    const [path, query] = location.hash.slice(1).split("?");
    const [id, listing] = path.split("/");
    const target = byId(id)?.closest("main") ? byId(id) : byId("summary");
    const section = target.closest("section");
    const sought = new URLSearchParams(query);
    if (target === section) setFilter(section, [sought.get("words"), listing, sought.get("group")]);
    else if (target.closest("[hidden]")) setFilter(section);
    show(section);
    for (let holder = target.closest("details"); holder; holder = holder.parentElement.closest("details")) holder.open = true;
    if (target === section) {
      if (location.hash) section.querySelector("h1, h2").focus({ preventScroll: true });
      scrollTo(0, 0);
    } else {
      const focusable = target.querySelector("summary, .opens") ?? Object.assign(target, { tabIndex: -1 });
      focusable.focus({ preventScroll: true });
      target.scrollIntoView({ block: target.matches("li") ? "center" : "start" });
    }
  }

  function restore(place) {
    setFilter(byId(place.section), place.filters);
    show(byId(place.section));
    scrollTo(0, place.top);
  }

  function sortBy(head) {
    const body = head.closest("table").tBodies[0];
    const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const words = new Intl.Collator("en", { numeric: true });
    const keyed = [...body.rows].map((row) => [row.cells[head.cellIndex].textContent.trim(), row]);
    keyed.sort(([one], [other]) => sign * (Number.isNaN(one - other) ? words.compare(one, other) : one - other));
    body.append(...keyed.map(([, row]) => row));
    for (const other of head.parentElement.cells) other.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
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
    const links = numbersIn(holder.dataset.cases).map((number) =>
      Object.assign(document.createElement("a"), { href: `#s${number}`, textContent: idOfCase(number) }));
    holder.replaceChildren(...links.flatMap((link) => [", ", link]));
    links[0].focus();
  }

  document.documentElement.classList.add("js");
  for (const holder of all("[data-cases]")) {
    holder.replaceChildren(Object.assign(document.createElement("button"), { textContent: holder.textContent }));
  }
  const bars = new ResizeObserver(measureBars);
  for (const bar of all("header, .filters")) bars.observe(bar);
  for (const filters of all(".filters")) {
    filters.addEventListener("input", () => {
      filter(filters.parentElement);
      remember(addressOf(filters.parentElement));
    });
  }
  history.scrollRestoration = "manual";
  addEventListener("popstate", (event) => (event.state ? restore(event.state) : follow()));
  addEventListener("click", (event) => {
    const link = event.target.closest("a");
    const row = event.target.closest(".row[id] > summary")?.parentElement;
    if (link?.matches(".opens")) {
      event.preventDefault();
      const panel = toggle(link);
      for (const part of [panel, panel?.querySelector(".bad")]) part?.scrollIntoView({ block: "nearest" });
    } else if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      go(link.getAttribute("href"));
      follow();
    } else if (row && !row.open) {
      go(`#${row.id}`);
    } else if (row && location.hash === `#${row.id}`) {
      remember(addressOf(row.closest("section")));
    } else if (event.target.matches("[data-cases] button")) {
      listCases(event.target.parentElement);
    } else if (event.target.matches(".times th button")) {
      sortBy(event.target.parentElement);
    }
  });
  addEventListener("focusin", ({ target }) => {  // Firefox leaves the focus under the header, which is on the screen too
    if (target.matches?.(".list :focus-visible, .card :focus-visible")) target.scrollIntoView({ block: "nearest" });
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
    closed = closed.filter((row) => !row.open);
    unopened = all(".chart > .fail .opens").filter((link) => !link.panel);
    for (const row of closed) row.open = true;
    unopened.forEach(toggle);
  });
  addEventListener("afterprint", () => {
    for (const row of closed) row.open = false;
    unopened.forEach(toggle);
  });
  follow();
  addEventListener("load", () => location.hash && follow());  // the browser's own jump takes the focus away
})();
