const KEPT_SHOWN = 24;

// The diagnosis: what to give up and why, and what is kept.
class Verdict {
  constructor(panel, summary, bench) {
    Object.assign(this, { panel, summary, bench });
    summary.onclick = () => panel.scrollIntoView({ behavior: "smooth", block: "center" });
    new IntersectionObserver(([{ isIntersecting }]) => {
      summary.style.visibility = isIntersecting ? "hidden" : "visible";
    }, { rootMargin: "-60px 0px 0px" }).observe(panel.querySelector(".headline"));
  }

  headline({ wishes, lost, stopped }) {
    const all = counted(wishes.length, "requirement");
    const share = `${lost.length.toLocaleString("en")} of ${all}`;
    if (stopped) return ["warning", "A repair, not yet minimal", `The search was stopped (${stopped}). Giving up ${share} works, but fewer may do.`];
    if (lost.length) return ["lost", `Give up ${share}`, "They cannot all hold. This keeps the ones that matter most."];
    if (wishes.length) return ["kept", "Everything fits", `A valid product exists with ${wishes.length > 1 ? "all" : "your"} ${all}.`];
    return ["info", "Ask for anything", "If your picks conflict, you see here what to give up, and why."];
  }

  card({ index, ...reason }, wishes) {
    const { bench } = this;
    const wish = wishes[index];
    const text = bench.spell(wish);
    const pin = h("button.quiet.pinned", { onclick: () => bench.idle && bench.pin(index, true) }, icon(), "I must keep this");
    const clash = h("p.small", {}, "You must keep this, but it cannot hold with what else you must keep.");
    return h(
      "article.card.lost", { "aria-label": `Give up ${text}` },
      h("header", {},
        h("button.loser", { title: "Show in the list", onclick: () => bench.ranking.list.goTo(index) }, icon(), h("b", {}, text)),
        reason.negotiable && !wish.pinned && pin),
      reason.sentence && reasonOf(reason),
      wish.pinned && reason.negotiable && clash,
    );
  }

  draw(wishes) {
    const { bench, panel } = this;
    const { data } = bench;
    const [meaning, title, detail] = this.headline(data);
    const button = (style, text, action) => h(`button.${style}`, { onclick: () => bench.send(action) }, text);
    fill(
      panel.querySelector(".headline"),
      h(`div.banner.${meaning}`, {}, icon(), h("div", {}, h("h2", {}, title), h("p.small", {}, detail))),
    );
    fill(this.summary, chip(meaning, title));

    const kept = wishes.filter((wish) => !wish.lost);
    const unseen = data.lost.length - data.reasons.length;
    const more = kept.length > KEPT_SHOWN && h("span.small", {}, `and ${(kept.length - KEPT_SHOWN).toLocaleString("en")} more`);
    fill(
      panel.querySelector(".cards"),
      data.reasons.map((reason) => this.card(reason, wishes)),
      unseen > 0 && button("plain", `Show more (${unseen.toLocaleString("en")} left)`, "more"),
      kept.length > 0 && h("div.keeps", {}, h("h3", {}, "You keep"),
        h("div.chips", {}, kept.slice(0, KEPT_SHOWN).map((wish) => chip("kept", bench.spell(wish))), more)),
    );
    fill(
      panel.querySelector(".run"),
      data.stopped && button("plain", "Search longer", "longer"),
      data.lost.length > 0 && button("primary", "Apply the repair", "repair"),
      h("span.small", {}, data.run),
    );
  }
}
