import pytest

from roadmaint.loaders.places.street_names import names_in


def alike(one, other):
    return any(a.fits(b) for a in names_in(one) for b in names_in(other))


@pytest.mark.parametrize(
    "names",
    [
        ("St. Clair Ave W", "SAINT CLAIR AVENUE WEST"),
        ("S Kino Pkwy", "KINO PW"),
        ("Rue Gérard-Morisset", "rue gerard morisset"),
        ("Interstate 10 Eastbound", "I-10 EB"),
        ("State Route 309", "SR-309"),
        ("A28 Ashford Road", "Ashford Rd"),
        ("First Ave", "1st Avenue"),
        ("Hauptstraße", "Hauptstr."),
        ("N West St", "West Street"),
    ],
)
def test_one_street(names):
    assert alike(*names)


@pytest.mark.parametrize(
    "names",
    [
        ("Jade St", "Jane St"),
        ("Park Ave", "Park Rd"),
        ("Dundas St E", "Dundas St W"),
        ("I-10", "I-10 Frontage Rd"),
        ("I-10", "US 10"),
        ("North St", "West St"),
        ("Old Mill Rd", "Mill Rd"),
    ],
)
def test_two_streets(names):
    assert not alike(*names)
