"""The words of which usual headers are made, in the languages that sheets come in."""

# ruff: noqa: RUF001

from __future__ import annotations

from typing import NamedTuple

from milkrun_core.files.sheets.cells.units import LOADS, UNITS
from milkrun_core.files.sheets.labels import DELIVERY, DEPOT, PICKUP, REMARK, RETURNS
from milkrun_core.files.sheets.labels import vocabulary as _words


class Naming(NamedTuple):
    """A header names a key if it has a `sure` or a `likely` word, and otherwise only words of `company`."""

    sure: frozenset[str]
    likely: frozenset[str] = frozenset()
    company: frozenset[str] = frozenset()


ORIGIN = PICKUP | DEPOT | _words(
    "origin orig origen origine origem source src sender shipper absender expéditeur départ herkomst",
    "partenza remitente 起点 出发",
)  # fmt: skip
DESTINATION = DELIVERY | _words(
    "destination dest destino destinazione dst ziel bestemming recipient receiver consignee empfänger",
    "destinataire destinatario shipto arrivée liefer 终点 目的地",
)  # fmt: skip
FROM, TO = _words("from start von van de"), _words("to end nach naar ende")
"""Beside a position, these too tell the origin from the destination."""
WEIGHT = _words(
    "weight wt wgt mass gewicht gew masse poids peso waga masa vikt vægt vekt paino hmotnost váha súly tömeg",
    "greutate ağırlık berat вес масса вага βάρος 重量 중량 무게 payload nutzlast laadvermogen 载重",
)
VOLUME = _words("volume vol cube cubage volumen inhoud objętość volym objem hacim объем όγκος 体积 容积 体積")
MONEY = _words(
    "eur euro euros usd gbp chf pln sek brl dkk nok czk huf inr rs aud cad price cost costs fee value",
    "preis betrag prix montant precio importe prezzo importo prijs bedrag preço valor cena",
)
PER = _words("per pro je par por")
EACH = _words("unit each einzelgewicht stückgewicht unitaire unitario unitário jednostkowa 单件")
"""Beside a weight, a volume or a time, these say that it is that of one item."""
GROSS = _words("total gross brutto brut bruto gesamt totaal totale")
ORDERED = _words("order commande auftrag auftrags bestell pedido ordine zamówienia заказ заказа 订单 注文")
"""Beside a date, these say that it is the day on which the order was placed."""
NOT_PLANNED = MONEY | _words(
    "actual actuals real réel tatsächlich ist arrived departed delivered driven eta created updated modified",
    "ordered placed invoice billing previous max maximum limit capacity vehicle truck driver travel drive",
    "driving transit lead wait waiting delay distance fahrzeit trajet level type code phone per unit each",
    "average avg balance odometer",
)
"""A header with one of these words is about something else, and nothing is guessed from its other words."""

_WHO = _words(
    "customer cust client cliente clientes kunde kunden klant klanten klient klienta kund kunder shop store",
    "kd company firma recipient consignee destinataire empfänger pharmacy клиент клиента πελάτης πελάτη",
    "müşteri 客户 顧客 고객 account supplier vendor lieferant fournisseur leverancier proveedor fornitore",
    "farm producer patient school outlet business farmacia apotheke odbiorca kontrahent zákazník asiakas",
    "shipto destinatario получатель 门店 得意先 odběratel vevő 거래처",
)
_WHAT = _words(
    "order stop node job location loc site point visit delivery deliv shipment task commande visite",
    "livraison auftrag auftrags bestell bestelling liefer pedido entrega parada ordine consegna zamówienia",
    "заказ заказа 订单 配送 注文 of de du del di do da shipping ship consignment sendung",
)
_TIME = _WHO | DELIVERY | PICKUP | _words(
    "time times tm tw window windows win hour hours slot receive receiving arrival arrive service visit at",
    "ankunft dock appointment appt requested req preferred available access gate goodsin site order stop",
    "horaire heure créneau plage fenêtre de du d zeit uhrzeit fenster liefer anliefer annahme warenannahme",
    "zeiten tijd tijds venster lever aflever hora horario ventana franja janela ora orario finestra fascia",
    "oraria okno okna czas czasowe godzina godz godziny dostawy tid tids aika čas время окно окна доставки",
    "ώρα saati saat orar dodání závoz leverings levering toimitus szállítási idő",
    "时间 窗 送达 到达 時間 時刻 시간",
)  # fmt: skip
_SIDES = _WHO | _WHAT | ORIGIN | DESTINATION | FROM | TO
_POSITION = _SIDES | _words(
    "coord coordinate coords coordonnée koordinate geo geogr geografica geograficzna geografische gps pos",
    "position wgs grad deg decimal dd address zem zeměpisná γεωγρ γεωγραφικό",
)
_ORDINARY = _words(
    "demand quantity qty load demande quantité qté menge bedarf aantal loadingmeter ldm lademeter",
    "hoeveelheid lading fracht carga boxen vraag demanda cantidad quantidade qtd domanda quantità ilość",
    "liczba antal antall määrä množství počet mennyiség cantitate miktar adet jumlah количество колво",
    "ποσότητα 数量 需求 需求量 荷物量 個数 수량 totes trays bags kegs bins drums bottles meals items",
    "containers stillages barrels sacks bundles cylinders tubs fässer fûts fusti barriles vaten sudy säcke",
    "sacs sacos zakken flaschen bouteilles behälter bacs vollgut leergut mængde mengde mängd darab κιβώτια",
)
_GOODS = frozenset(word for word, unit in UNITS.items() if unit.measure in LOADS and len(word) > 2)

NAMINGS = {
    "lat": Naming(
        _words("lat latitude latitud latitudine breite breitengrad breedte breedtegraad szerokość enlem",
               "šířka breddgrad breddegrad leveysaste szélesség широта πλάτος 纬度 緯度 위도"),
        company=_POSITION | {"y"},
    ),
    "lon": Naming(
        _words("lon lng long longitude longitud longitudine längengrad laengengrad lengtegraad boylam",
               "längdgrad længdegrad lengdegrad pituusaste долгота γεωγραφικόμήκος 经度 経度 경도"),
        _words("länge laenge lengte długość délka hosszúság μήκος"),
        _POSITION | {"x"},
    ),
    "coordinates": Naming(
        _words("coordinates coords latlon latlng latlong lonlat lnglat longlat gps coordonnées koordinaten",
               "latitudelongitude longitudelatitude coördinaten coordenadas coordinate współrzędne",
               "koordinater geolocation geometry wkt координаты 坐标 经纬度"),
        company=_SIDES,
    ),
    "x": Naming(_words("x easting"), company=_POSITION | {"coordenada"}),
    "y": Naming(_words("y northing"), company=_POSITION | {"coordenada"}),
    "place": Naming(_words("place")),
    "release": Naming(
        _words("release released releasetime goodsready readyatdepot availableatdepot packedby",
               "bereitstellung"),
        company=_words("time at from goods"),
    ),
    "due": Naming(
        _words("dueatplant dueatline dueattheline dueatdepot dueback backby backatdepot neededatplant",
               "neededatline returnby atplantby"),
        company=_words("time by"),
    ),
    "opens": Naming(
        _words("opens open opening earliest early eat ready ouverture früheste frühestens öffnung öffnet",
               "notbefore mintime öffnungs vroegste apertura abre abertura auplustôt öppnar åbner åpner",
               "aukeaa avautuu nyitás otevření otwarcie tidligst tidigast aikaisintaan 最早"),
        _words("start starts begin from first after début von ab beginn anfang van vanaf desde inicio dalle",
               "inizio od początek från fra alkaen с от начало από başlangıç 开始 開始 시작"),
        _TIME,
    ),
    "closes": Naming(
        _words("closes close closing latest late due duedate deadline fermeture späteste spätestens schluss",
               "notafter maxtime deliverby collectby arriveby cutoff auplustard nolaterthan stänger",
               "zamknięcie schließt sluit sluiting laatste uiterlijk cierre cierra fecho chiusura 最晚",
               "senest senast lukker stenger sulkeutuu viimeistään zárás"),
        _words("end ends finish until till til to by last before fin bis ende eind einde tot hasta fim até",
               "fine alle do koniec slut asti до конец έως bitiş 结束 終了 종료"),
        _TIME,
    ),
    "window": Naming(
        _words("window windows tw slot créneau plage horaire horaires fenster öffnungszeiten openingstijden",
               "openinghours openhours openingtimes receivinghours deliveryhours businesshours between",
               "venster tijdvak ventana franja horario janela finestra orario fascia okno fönster vindue",
               "vindu ikkuna ablak interval accesshours appt окно интервал 时间窗 時間帯"),
        company=_TIME,
    ),
    "service": Naming(
        _words("service svc servicetime unload unloading dwell handling stoptime stopduration visitduration",
               "duréevisite duréedevisite déchargement duréedarrêt tempsdarrêt standzeit entlade entladung",
               "aufenthalt aufenthalts stoppzeit abladezeit takeover droptime timeatstop onsite surplace",
               "vorort loadingtime ladezeit turnaround stopptid lossning purku kiszolgálás lostijd laadtijd",
               "stoptijd servicio descarga serviço atendimento servizio scarico sosta obsługi postoju",
               "vykládky rozładunku обслуживания разгрузки разгрузка εξυπηρέτησης servis 服务 卸货 停留 作業",
               "서비스 하차 tiptime tipping visitlength vykládka aflæsning rakodási descărcare"),
        _words("duration durée dauer duur duración duração durata minutes длительность διάρκεια"),
        _words("time tm aika idő temps de d s zeit tijd tid tiempo tempo di czas doba время χρόνος süresi",
               "mins 时间 时长 時間 시간 recipient customer stop job est estimated pickup delivery dropoff",
               "drop timp"),
    ),
    "demand": Naming(
        _ORDINARY | _GOODS | WEIGHT | VOLUME | _words("kg m3 lb"),
        _words("amount charge size"),
        _WHO | _WHAT | DELIVERY | PICKUP | RETURNS
        | _words("pack total gross net brutto netto brut bruto gesamt anzahl number no nb num nombre totale",
                 "est estimated count to in out full empty roll euro koszy line ordered zpět prázdné",
                 "entregar a adedi 数"),
    ),
    "pickup": Naming(frozenset()),
    "priority": Naming(_words("priority prio priorité priorität prioriteit prioridad prioridade приоритет")),
    "split": Naming(_words("split")),
    "skills": Naming(
        _words("skills skill equipment requires needs requirements compétences ausstattung qualifikation",
               "vaardigheden habilidades"),
        company=_words("required needed reqd req need has fitted special vehicle nötig erforderlich requis"),
    ),
    "vehicles": Naming(_words("allowedvehicles permittedvehicles vehicletype requiredvehicle onlyvehicles")),
    "skip_cost": Naming(_words("skipcost skippenalty")),
    "grace": Naming(_words("grace"), company=_words("time period")),
    "late_cost": Naming(_words("latecost")),
    "shipment": Naming(_words("pair pairing"), company=_words("id no ref shipment")),
    "id": Naming(
        _words("id ref reference referenz referentie referencia identifier identifiant"),
        _WHO | _words("no nr num number nummer numéro numer code código codice kod node order stop job",
                      "pedido lp commande auftrag номер код κωδικός 编号 序号 番号 번호"),
        _WHO | _WHAT | {"n"},
    ),
    "name": Naming(
        _words("name nom naam nombre nome nazwa namn navn nimi název név nume raisonsociale razónsocial",
               "ragionesociale название наименование имя όνομα 名称 名前 名 이름"),
        _WHO | _words("label title site"),
        _SIDES | _words("display full trading short"),
    ),
    "address": Naming(
        _words("address street city town zip postcode postal zipcode adresse voie rue ville straße strasse",
               "ort stadt plz hausnummer adres straat plaats woonplaats huisnummer dirección calle ciudad",
               "endereço morada cidade indirizzo città ulica miasto адрес город διεύθυνση 地址 住所 주소"),
        company=_SIDES | _words("code line"),
    ),
    "phone": Naming(
        _words("phone tel telephone mobile telefon telefoon teléfono telefone телефон 电话 電話"),
        company=_WHO | _words("number no nr nummer contact"),
    ),
    "note": Naming(REMARK, company=_WHO | _WHAT | _words("driver special")),
    "kind": Naming(
        _words("type kind typ art tipo soort rodzaj тип τύπος 类型 種別 pickupdelivery pickupordelivery pd",
               "activity action direction operation role"),
        company=_WHO | _WHAT | _words("row arrêt"),
    ),
    "status": Naming(
        _words("status state statut état estado stato stan situação durum stav stare tila állapot κατάσταση",
               "estatus durumu 상태 статус 状态 ステータス"),
        company=_WHAT | _words("fulfillment fulfilment vehicle sipariş"),
    ),
    "date": Naming(
        _words("date day weekday jour datum tag wochentag dag fecha día data giorno дата день 日期 日付",
               "dato dzień den päivä dátum tarih gün ημερομηνία 날짜"),
        company=(_WHAT | DELIVERY | PICKUP | _words("requested planned due service route lever dostawy",
                                                    "доставки"))
        - ORDERED,
    ),
}  # fmt: skip
"""The keys in order of precedence. `kind`, `status` and `date` choose rows, and are no keys of a customer."""

SECOND = _words("second 2nd afternoon pm aprèsmidi nachmittag middag tarde pomeriggio")
FIRST = _words("1st morning am matin vormittag ochtend mañana mattina")
