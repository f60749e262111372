/** The windows that could be promised to a customer. */

import { button, fill, h, problem } from "../common/dom.js";
import { call } from "../common/http.js";

/** @import {Offer} from "../common/types.js" */
/** @import {Words} from "../common/words.js" */
/** @import {Session} from "./session.js" */

/** @param {Offer} offer @param {Words} words @param {(offer: Offer) => void} take */
export function slot(offer, words, take) {
  const price = offer.from_next_cycle ? "next round" : words.price(offer.extra_cost, "");
  const label = [
    h("strong", "", offer.window.map((end) => words.time(end)).join("–")),
    h("small", "", price),
  ];
  return button(label, () => take(offer), { title: offer.vehicle });
}

/** A list that is filled in when the slots are known. @param {Session} session @param {string | object} customer @param {(offer: Offer) => void} take */
export function slotList(session, customer, take) {
  const slots = h("div", "slots", h("span", "quiet", "Looking…"));
  call(`${session.path}/slots`, { customer }).then(
    (/** @type {Offer[]} */ offers) =>
      fill(slots, offers.length ? offers.map((offer) => slot(offer, session.words, take)) : "None is left."),
    (error) => fill(slots, problem(error)),
  );
  return h("div", "", h("h3", "", "Slots to offer"), slots);
}
