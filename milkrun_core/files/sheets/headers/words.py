"""The words of which usual headers and labels are made, in the languages that sheets come in."""

# ruff: noqa: RUF001

from __future__ import annotations

from typing import NamedTuple

from milkrun_core.files.sheets.grid import squash


def _words(*lines: str) -> frozenset[str]:
    return frozenset(squash(word) for line in lines for word in line.split())


class Naming(NamedTuple):
    """A header names a key if it has a `sure` or a `likely` word, and otherwise only words of `company`."""

    sure: frozenset[str]
    likely: frozenset[str] = frozenset()
    company: frozenset[str] = frozenset()


_WHO = (
    "customer cust client cliente clientes kunde kunden klant klanten klient klienta kund shop store "
    "kd company firma recipient consignee destinataire empfänger pharmacy клиент клиента πελάτης πελάτη "
    "müşteri 客户 顧客 고객"
)
_WHAT = (
    "order stop node job location site point visit delivery shipment task commande visite livraison "
    "auftrag auftrags bestell liefer pedido entrega parada ordine consegna zamówienia заказ заказа "
    "订单 配送 注文 of de du del di do da"
)
_TIME = (
    "time times tm tw window windows hour hours slot receive receiving delivery arrival service visit at "
    "deliver pickup ankunft "
    "horaire heure créneau plage fenêtre livraison de du d zeit uhrzeit fenster liefer lieferung zeiten "
    "tijd tijds venster lever hora horario ventana franja entrega janela ora orario finestra consegna "
    "okno okna czas godzina tid время окно окна доставки ώρα saati 时间 窗 送达 時間 時刻 시간"
)
_POSITION = f"{_WHO} {_WHAT} coord coordinate coords coordonnée koordinate geo gps pos position wgs grad deg"
_DELIVERIES = (
    "delivery deliveries deliver dropoff drop unload unloading linehaul livraison livrer lieferung "
    "zustellung auslieferung anlieferung levering aflevering leveren lossen bezorging entrega reparto "
    "consegna dostawa leverans teslimat доставка παράδοση 配送 送货 配達 배송"
)
_PICKUPS = (
    "pickup pickups collection collect backhaul collecte enlèvement ramassage ramasse abholung abholen "
    "ophalen ophaling afhaling laden recogida recolección coleta recolha ritiro odbiór hämtning забор "
    "παραλαβή 取货 揽收 集荷 수거"
)
DELIVERY, PICKUP = _words(_DELIVERIES), _words(_PICKUPS)
DEPOT = _words(
    "depot depots warehouse hub dc distributioncenter distributioncentre entrepôt lager magazijn almacén "
    "deposito armazém magazzino magazyn depo склад депо αποθήκη 仓库 配送中心 倉庫 창고"
)
TOTAL = _words(
    "total totals sum grandtotal subtotal totaux somme summe gesamt gesamtsumme totaal som suma totale "
    "razem summa toplam итого всего σύνολο 合计 总计 合計 합계"
)

NAMINGS = {
    "lat": Naming(
        _words("lat latitude latitud latitudine breite breitengrad breedte breedtegraad szerokość enlem",
               "широта γεωγραφικόπλάτος 纬度 緯度 위도"),
        company=_words(_POSITION, "y geograficzna geografische"),
    ),
    "lon": Naming(
        _words("lon lng long longitude longitud longitudine längengrad laengengrad lengtegraad boylam",
               "долгота γεωγραφικόμήκος 经度 経度 경도"),
        _words("länge laenge lengte długość"),
        _words(_POSITION, "x geograficzna geografische"),
    ),
    "coordinates": Naming(
        _words("coordinates coords latlon latlng latlong gps coordonnées koordinaten coördinaten",
               "coordenadas координаты 坐标")
    ),
    "x": Naming(_words("x easting"), company=_words(_POSITION, "coordenada")),
    "y": Naming(_words("y northing"), company=_words(_POSITION, "coordenada")),
    "place": Naming(_words("place")),
    "opens": Naming(
        _words("opens open opening earliest early eat ready ouverture früheste frühestens öffnung öffnet",
               "notbefore mintime öffnungs vroegste apertura abre abertura 最早"),
        _words("start begin from first after début von ab beginn anfang van vanaf desde inicio dalle inizio",
               "od początek från с от начало από başlangıç 开始 開始 시작"),
        _words(_TIME),
    ),
    "closes": Naming(
        _words("closes close closing latest late due duedate deadline fermeture späteste spätestens schluss",
               "notafter maxtime deliverby",
               "schließt sluit sluiting laatste cierre cierra fecho chiusura 最晚"),
        _words("end until till to last before fin bis ende eind einde tot hasta fim até fine alle do koniec",
               "slut до конец έως bitiş 结束 終了 종료"),
        _words(_TIME),
    ),
    "window": Naming(
        _words("window windows tw slot openinghours créneau plage horaire horaires fenster öffnungszeiten",
               "venster ventana franja horario janela finestra orario okno окно 时间窗"),
        company=_words(_TIME),
    ),
    "service": Naming(
        _words("service servicetime unload unloading dwell handling stoptime stopduration visitduration",
               "duréevisite duréedevisite déchargement duréedarrêt tempsdarrêt standzeit entlade entladung",
               "aufenthalt stoppzeit abladezeit takeover droptime timeatstop timeonsite",
               "lostijd stoptijd servicio descarga serviço atendimento servizio scarico sosta obsługi",
               "rozładunku обслуживания разгрузки разгрузка εξυπηρέτησης servis 服务 卸货 作業 서비스"),
        _words("duration durée dauer duur duración duração durata minutes длительность διάρκεια"),
        _words("time tm temps de d s zeit tijd tid tiempo tempo di czas время χρόνος süresi",
               "时间 时长 時間 시간 recipient customer stop"),
    ),
    "demand": Naming(
        _words("demand quantity qty load amount weight volume vol pallets pallet parcels packages boxes",
               "cases crates cartons pieces units kg kilos tonnes litres liters m3 cbm lbs demande quantité",
               "poids palettes colis menge bedarf gewicht volumen paletten pakete kisten stück aantal",
               "loadingmeter hoeveelheid lading fracht carga charge boxen kratten rolcontainers",
               "vraag colli demanda cantidad peso bultos cajas palets quantidade domanda quantità waga",
               "ilość objętość palety vikt antal miktar ağırlık вес объем количество βάρος όγκος ποσότητα",
               "重量 体积 数量 需求 需求量 荷物量 중량 무게 수량"),
        company=_words(_WHO, _WHAT, _DELIVERIES, _PICKUPS, "pack total gross net brutto netto gesamt anzahl",
                       "number no nb nombre totale"),
    ),
    "priority": Naming(_words("priority prio priorité priorität prioriteit prioridad prioridade приоритет")),
    "split": Naming(_words("split")),
    "id": Naming(
        _words("id ref reference referenz referentie referencia identifier identifiant"),
        _words(_WHO, "no nr num number nummer numéro numer code código codice kod node order stop job pedido",
               "commande auftrag номер код κωδικός 编号 序号 番号 번호"),
        _words(_WHO, _WHAT, "n"),
    ),
    "name": Naming(
        _words("name nom naam nombre nome nazwa namn navn название наименование имя όνομα 名称 名前 이름"),
        _words(_WHO, "label title"),
        _words(_WHO, _WHAT),
    ),
    "address": Naming(
        _words("address street city town zip postcode postal zipcode adresse voie rue ville straße strasse",
               "ort stadt plz hausnummer adres straat plaats woonplaats huisnummer dirección calle ciudad",
               "endereço morada cidade indirizzo città ulica miasto адрес город διεύθυνση 地址 住所 주소"),
        company=_words(_WHO, _WHAT, "code line"),
    ),
    "kind": Naming(
        _words("type kind typ art tipo soort rodzaj тип τύπος 类型 種別 pickupdelivery activity",
               "operation role"),
        company=_words(_WHO, _WHAT, "row arrêt"),
    ),
    "date": Naming(
        _words("date day weekday jour datum tag wochentag dag fecha día data giorno дата день 日期 日付"),
        company=_words(_WHAT),
    ),
}  # fmt: skip
"""In order of precedence. `address`, `kind` and `date` are recognised, but are no keys of a customer."""

TIME_UNITS = {
    word: unit
    for unit, words in {
        "s": "s sec secs second seconds secondes sek sekunden seconden seg segundos сек 秒",
        "min": "min mins mn minute minutes minuten minutos minuti minut мин λεπτά 分钟 分 분",
        "h": "h hr hrs hour hours std stunden heures horas ч 小时",
    }.items()
    for word in _words(words)
}
UNITS = frozenset(TIME_UNITS) | _words(
    "kg kgs g t ton tons tonnes lb lbs l litres liters m3 cbm m km pcs pc stk st units unit unité pallets "
    "deg degrees hhmm hhmmss кг 吨"
)
SECOND = _words("second 2nd afternoon pm aprèsmidi nachmittag middag tarde pomeriggio")
FIRST = _words("1st morning am matin vormittag ochtend mañana mattina")
