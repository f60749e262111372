"""The largest and the smallest numbers that a request may hold give no server error."""


def test_the_drivers_pages_show_a_day_with_the_longest_delay(web, mission):
    web.post(f"{mission}/events", json={"at": 5, "kind": "delay", "vehicle": "van-1", "by": 1e12})
    link = web.get(f"/board{mission}/sheets").json()["links"]["van-1"]
    assert web.get(f"{link}/route").json()["routes"][0]["return"][0] > 1e12


def test_a_split_order_of_next_to_nothing_is_served(web, instance):
    order = {"id": "crumb", "x": 1, "y": 1, "demand": 5e-324, "split": 4}
    mission = web.post("/missions", json=instance | {"vehicles": [{"id": "van"}], "routes": None})
    event = {"kind": "order", "customer": order}
    assert web.post(f"{mission.headers['Location']}/events", json=event).json()["outcome"] == "rerouted"


def test_a_factor_too_small_to_divide_by_is_refused(web, instance):
    travel = {"by_time": [{"from": 20, "factor": 5e-324}]}
    assert "below the limit" in web.post("/missions", json=instance | {"travel": travel}).json()["error"]
