import pytest

from owl_aic.model.iris import relative, resolve


@pytest.mark.parametrize(
    ("reference", "expected"),
    [  # from RFC 3986, section 5.4
        ("g:h", "g:h"),
        ("./g", "http://a/b/c/g"),
        ("/g", "http://a/g"),
        ("//g", "http://g"),
        ("?y", "http://a/b/c/d;p?y"),
        ("#", "http://a/b/c/d;p?q#"),
        ("", "http://a/b/c/d;p?q"),
        ("..", "http://a/b/"),
        ("../../../g", "http://a/g"),
        ("g;x=1/../y#s/./x", "http://a/b/c/y#s/./x"),
    ],
)
def test_resolve(reference, expected):
    assert resolve(reference, "http://a/b/c/d;p?q") == expected


@pytest.mark.parametrize("reference", ["", "#a", "other.ttl#a", "../up/x", "http://e/a"])
def test_relative_undoes_resolve(reference):
    base = "file:///home/me/data.ttl"
    assert relative(resolve(reference, base), base) == reference
