/** Tries an event, shows the answer with its price and whom it touches, and accepts it. */

import { calls, shift } from "../common/changes.js";
import { button, fill, h, problem } from "../common/dom.js";
import { call, newId, Refusal } from "../common/http.js";
import { figure, sentence } from "../common/words.js";
import { spare } from "./lists.js";

/** @import {Answer, DayEvent, Offer} from "../common/types.js" */
/** @import {Words} from "../common/words.js" */
/** @import {Session} from "./session.js" */

const FACTS = ["delay", "breakdown", "traffic", "progress", "closed", "vehicle"];
const FIRST_TOUCHED = 6;

/** The id of the customer who asks, if there is one. @param {DayEvent} event */
const asker = (event) => (FACTS.includes(event.kind) ? null : (event.customer?.id ?? event.customer));

/** Everyone else for whom something changes, the worst first. @param {Answer} answer @param {DayEvent} event @param {Words} words */
function touched({ before, after }, event, words) {
  const [old, now] = [calls(before.routes), calls(after.routes)];
  const wasOut = new Set(before.unserved.map((each) => each.id));
  const rows = after.unserved
    .filter((each) => !wasOut.has(each.id) && each.id !== asker(event))
    .map((each) => ({ name: each.name, rank: 0, what: "not served" }));
  for (const [key, { stop, route }] of now) {
    const was = old.get(key);
    if (stop.id === asker(event) || stop.role === "fetch") continue;
    const late =
      stop.late && !stop.within_grace && (stop.buffer ?? 0) < (was?.stop.buffer ?? 0) && spare(stop, words);
    const moved =
      was?.route.vehicle !== route.vehicle &&
      `${stop.drop && !stop.role ? "fetched by" : was ? "goes to" : "served by"} ${route.vehicle}`;
    const what = [moved, late || (was && shift(stop, was.stop, words, 1))].filter(Boolean).join(", ");
    if (what) rows.push({ name: stop.name, rank: late ? 1 : moved ? 2 : 3, what });
  }
  return rows.sort((one, other) => one.rank - other.rank);
}

/** @param {Answer} answer @param {DayEvent} event @param {Words} words @returns {[string, string, string]} A level, a verdict and its details. */
function verdict(answer, event, words) {
  if (FACTS.includes(event.kind) && answer.outcome !== "rejected") {
    const late = touched(answer, event, words).some((row) => row.rank < 2);
    if (answer.outcome === "degraded" || late) return ["late", "Not everyone can be served on time", ""];
    const headline = answer.outcome === "absorbed" ? "The routes still hold" : "The routes change";
    return ["good", headline, "It makes nobody late, and leaves nobody out."];
  }
  if (answer.outcome === "deferred")
    return ["tight", "Not today, but from the next round", sentence(answer.reason)];
  if (answer.outcome === "rejected")
    return ["late", answer.proved ? "No" : "Probably not", sentence(answer.reason)];
  const visits = [...calls(answer.after.routes).values()].filter(({ stop }) => stop.id === asker(event));
  const there = visits.map(({ stop, route }) => `${route.vehicle} is there at ${words.range(stop.start)}.`);
  return ["good", "Yes", [...there, answer.reason && `But ${answer.reason}.`].join(" ")];
}

/** @param {Offer} offer @param {Words} words @param {(offer: Offer) => void} take */
function slot(offer, words, take) {
  const label = [
    h("strong", "", offer.window.map((end) => words.time(end)).join("–")),
    h(
      "small",
      "",
      offer.from_next_cycle ? "next round" : words.price(offer.extra_cost).replace(" of driving", ""),
    ),
  ];
  return button(label, () => take(offer), { title: offer.vehicle });
}

/** The windows that could be promised, filled in when they are known. @param {Session} session @param {string | object} customer @param {(offer: Offer) => void} take */
export function slotList(session, customer, take) {
  const slots = h("div", "slots", h("span", "quiet", "Looking…"));
  call(`${session.path}/slots`, { customer }).then(
    (/** @type {Offer[]} */ offers) =>
      fill(slots, offers.length ? offers.map((offer) => slot(offer, session.words, take)) : "None is left."),
    (error) => fill(slots, problem(error)),
  );
  return h("div", "", h("h3", "", "Slots to offer"), slots);
}

export class Trial {
  element = h("div", { class: "answer", "aria-live": "polite" });
  /** Puts a slot into the form that asked. @type {(offer: Offer) => void} */
  onSlot = () => {};
  /** @type {DayEvent | null} */
  #event = null;
  #session;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
  }

  dismiss() {
    this.#event = null;
    fill(this.element);
    this.#session.show(null);
  }

  /** @param {DayEvent} asked */
  async ask(asked) {
    const event = { id: newId(), ...asked };
    this.#event = event;
    fill(this.element, h("p", "quiet", "Working it out…"));
    await this.#guarded(event, async () => this.#show(event, await this.#try(event)));
  }

  /** @param {DayEvent} event @returns {Promise<Answer>} */
  #try(event) {
    return call(`${this.#session.path}/ask`, event);
  }

  /** @param {DayEvent} event @param {() => Promise<void>} work */
  async #guarded(event, work) {
    await work().catch(
      (error) =>
        event === this.#event &&
        this.element.replaceChildren(problem(error), ...this.element.querySelectorAll(".primary")),
    );
  }

  /** An answer to an older state is tried again, and goes through only if it reads the same. @param {DayEvent} event @param {Answer} answer */
  async #accept(event, answer) {
    const session = this.#session;
    try {
      await session.send("events", event, answer.revision);
    } catch (error) {
      if (!(error instanceof Refusal && error.status === 412)) throw error;
      const again = await this.#try(event);
      const text = (/** @type {Answer} */ each) => h("div", "", this.#account(event, each)).textContent;
      if (text(again) !== text(answer))
        return this.#show(event, again, "The day has moved on, and the answer is now this:");
      await session.send("events", event, again.revision);
    }
    await session.refresh();
    if (event === this.#event) session.choose(null);
  }

  /** @param {DayEvent} event @param {Answer} answer */
  #account(event, answer) {
    const { words } = this.#session;
    const { before, after } = answer;
    const [[level, headline, details], others] = [
      verdict(answer, event, words),
      touched(answer, event, words),
    ];
    const km = (words.km(after.routes) ?? 0) - (words.km(before.routes) ?? 0);
    const rows = others.map(({ name, what, rank }) =>
      h("li", "spread", h("span", "", name), h("span", rank < 2 ? "late" : "quiet", what)),
    );
    const rest = rows.slice(FIRST_TOUCHED);
    const dropped =
      after.unserved.some((each) => each.id === asker(event)) &&
      [...calls(before.routes).values()].some(({ stop }) => stop.id === asker(event));
    const effects = [
      h(
        "p",
        "price",
        words.price(after.cost - before.cost),
        Math.abs(km) >= 0.05 && ` · ${km > 0 ? "+" : "−"}${figure(Math.abs(km), 1)} km`,
      ),
      h("h3", "", others.length ? `Also touched: ${others.length}` : "Nobody else is touched"),
      h("ul", "touched", rows.slice(0, FIRST_TOUCHED)),
      rest.length > 0 && h("details", "", h("summary", "quiet", `${rest.length} more`), h("ul", "", rest)),
    ];
    return [
      h("p", "quiet", answer.phrase),
      h("p", `verdict ${level}`, headline),
      h("p", "", details),
      answer.warning && h("p", "doubt", sentence(answer.warning)),
      dropped &&
        h(
          "p",
          "doubt",
          "If you record this, they are taken off their route. Close it to keep what was agreed before.",
        ),
      ...(level === "good" || dropped || others.length ? effects : []),
    ];
  }

  /** @param {DayEvent} event @param {Answer} answer */
  #show(event, answer, notice = "") {
    if (event !== this.#event) return;
    const session = this.#session;
    const refused = ["rejected", "deferred"].includes(answer.outcome);
    const accept = button(
      answer.outcome === "rejected" ? "Record it anyway" : refused ? "Accept for later days" : "Accept",
      () => this.#guarded(event, () => this.#accept(event, answer)),
      { class: refused ? "" : "primary" },
    );
    const nearest =
      answer.offer &&
      h(
        "div",
        "",
        h("h3", "", "The nearest slot"),
        h("div", "slots", slot(answer.offer, session.words, this.onSlot)),
      );
    const others = refused && event.kind === "order" && slotList(session, event.customer, this.onSlot);
    const buttons = h(
      "div",
      "row",
      accept,
      button("Leave it", () => this.dismiss()),
    );
    fill(
      this.element,
      notice && h("p", "doubt", notice),
      this.#account(event, answer),
      nearest,
      others,
      buttons,
    );
    this.element.classList.toggle("refused", refused);
    session.show(refused ? null : answer.after);
    (refused ? this.element.querySelector(".slots button") : accept)
      ?.closest("button")
      ?.focus({ preventScroll: true });
    this.element.scrollIntoView({ block: "nearest" });
  }
}
