"""The words with which cells say what a row is, in the languages that sheets come in."""

# ruff: noqa: RUF001

from __future__ import annotations

import re
import unicodedata

from milkrun_core.files.sheets.grid import squash

_BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])")


def vocabulary(*lines: str) -> frozenset[str]:
    """Return the words of these lines, squashed."""
    return frozenset(squash(word) for line in lines for word in line.split())


def words_of(label: str) -> list[str]:
    """Split a header or a label into squashed words, also where it is written in camel case."""
    return [word for word in map(squash, _BREAK.split(unicodedata.normalize("NFKC", label[:200]))) if word]


def says(label: str, known: frozenset[str]) -> bool:
    """Whether a label has one of these words. A long word, or a Chinese one, may be part of a compound."""
    whole = squash(label[:200])
    return not known.isdisjoint((whole, *words_of(label))) or any(
        (len(word) > 5 or (len(word) > 1 and word > "\u2e80")) and word in whole for word in known
    )


DELIVERY = vocabulary(
    "delivery deliveries deliver dropoff drop unload unloading linehaul livraison livrer lieferung",
    "zustellung auslieferung anlieferung levering aflevering leveren lossen bezorging entrega reparto",
    "consegna dostawa leverans teslimat доставка παράδοση 配送 送货 收货 配達 배송",
)
PICKUP = vocabulary(
    "pickup pickups collection collections collect collected backhaul collecte enlèvement ramassage ramasse",
    "abholung abholen abhol ophalen ophaal ophaling afhaling laden recogida recolección coleta recolha",
    "ritiro odbiór hämtning забор παραλαβή 取货 发货 揽收 集荷 수거",
)
RETURNS = vocabulary("return returns retour retours retoure empties leergut emballage vides vacíos resi")
RETURNS |= vocabulary("returned rückgabe rücknahme reprise devolución devolução vuoti zwrot zpět retur")
RETURNS |= vocabulary("recoger recolher ritirare reprendre dirty soiled")
DEPOT = vocabulary(
    "depot depots warehouse warehouses hub dc distributioncenter distributioncentre entrepôt lager",
    "zentrallager hauptlager magazijn almacén deposito armazém magazzino magazyn depo склад депо αποθήκη",
    "仓库 配送中心 倉庫 창고 物流中心 物流センター 물류센터 sklad raktár depozit varasto",
)
BASE = vocabulary(
    "plant factory yard base hq headquarters start werk usine fabriek fábrica betriebshof origin"
)
"""These name the depot only where the row also has no goods."""
OWN = vocabulary("main central our start end base principal centrale haupt centraal")
"""These may stand beside a word for the depot."""
FLEET = vocabulary(
    "vehicle vehicles vehicletypes fleet truck trucks van vans lorry lorries driver drivers engineer",
    "engineers technicians crews fahrzeug fahrzeuge fuhrpark lkw fahrer voertuig voertuigen wagenpark wagens",
    "chauffeurs véhicule flotte camion camions flota vehículo camiones veicoli veicolo mezzi veículo frota",
    "carers staff couriers riders bikes tankers vozidla járművek vehicule biler ajoneuvot οχήματα 차량",
    "pojazdy pojazd fordon araçlar транспорт машины автомобили 车辆 车型 車両",
)
TOTAL = vocabulary(
    "total totals sum grandtotal subtotal soustotal totaux somme summe gesamt gesamtsumme zwischensumme",
    "totaal subtotaal som suma totale totalt razem summa toplam celkem yhteensä итого всего σύνολο average",
    "mean 合计 总计 小计 小計 合計 합계",
)
REMARK = vocabulary(
    "note notes nb remark remarks comment comments instructions memo bemerkung bemerkungen hinweis hinweise",
    "notiz anmerkung remarque remarques commentaire commentaires opmerking opmerkingen notas nota",
    "observaciones observações comentarios uwagi kommentar комментарий примечание 备注 備考",
)
CANCELLED = vocabulary(
    "cancelled canceled cancel cancellation void voided deleted withdrawn refunded cxl annulé annulée",
    "storniert storno abgesagt geannuleerd vervallen cancelado cancelada anulado anulada annullato annullata",
    "cancellato anulowane anulowano anulowany avbokad makulerad annulleret kansellert peruttu zrušeno iptal",
    "anulat anulată zrušená zrušena stornováno törölve lemondva aflyst avbestilt отменён скасовано batal",
    "отменен отменено отмена ακυρώθηκε 取消 已取消 キャンセル 취소",
)
NOT_DUE = vocabulary(
    "delivered completed complete done fulfilled closed hold onhold postponed paused suspended inactive",
    "rejected declined draft quote livré livrée terminé reporté geliefert erledigt gesperrt verschoben",
    "geleverd bezorgd entregado entregue consegnato sospeso dostarczono доставлен 已完成 repair maintenance",
    "workshop broken sold unavailable outofservice offroad werkstatt defekt panne vor taller officina",
)
"""A status which says that an order is not to be planned, or that a vehicle cannot go out."""
YES = vocabulary("yes y true x 1 ja j oui si sim tak да evet ano igen da kyllä ναι 是")
NO = vocabulary("no n false 0 nein nee non não nej nie нет hayır ne nem nu nei ei όχι 否")
DAYS = {
    word: number
    for number, words in enumerate(
        (
            "monday mon montag mo lundi lun maandag ma lunes lunedì segunda",
            "tuesday tue tues dienstag di mardi mar dinsdag martes martedì terça",
            "wednesday wed mittwoch mi mercredi mer woensdag wo miércoles mercoledì quarta",
            "thursday thu thur thurs donnerstag do jeudi jeu donderdag jueves giovedì quinta",
            "friday fri freitag fr vendredi ven vrijdag vr viernes venerdì sexta",
            "saturday sat samstag sa samedi sam zaterdag za sábado sabato",
            "sunday sun sonntag so dimanche dim zondag zo domingo domenica",
        )
    )
    for word in vocabulary(words)
}
"""The days of the week, with Monday as 0."""
