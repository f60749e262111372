"""Which key a header is taken for."""

import pytest

from milkrun_core.files.sheets.headers import header

USUAL = {
    "id": ["Order #", "Kd-Nr.", "Código cliente", "CUST NO.", "référence"],
    "lat": ["Lat.", "recipientLatitude", "Широта", "Latitude (°N)"],
    "demand": ["quantity1_1", "No. of pallets", "Gewicht in kg", "Volume m³", "livraison[kg]", "Объём, кг"],
    "date": ["Day", "Delivery day"],
    "service": ["visit duration", "Entladezeit [min]", "Time at stop", "recipientStopDuration"],
    "opens": ["earliestDeliveryTime", "Tijdvenster van", "Heure de début", "Not before"],
    "closes": ["time_window_end_2", "Deliver By", "Hora fin", "last_receive_tm"],
    None: [
        "Amount (EUR)",
        "Service level",
        "Longitud (cm)",
        "Start (actual)",
        "Order date",
        "Vehicle ID",
        "total_travel_time",
        "Start date",
        "référence plan",
    ],
}


@pytest.mark.parametrize(("key", "title"), [(key, title) for key in USUAL for title in USUAL[key]])
def test_a_usual_header_names_its_key_and_no_other(key, title):
    assert list(header(title).ranks) == ([key] if key else [])


def test_opening_hours_are_whole_windows(read):
    assert read("id,Opening hours\na,8:00-12:00; 13:00-17:00\n").customers[0]["windows"] == [
        [120, 360],
        [420, 660],
    ]
