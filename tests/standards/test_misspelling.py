import pitchline

READING = {"thread": "M10-6g", "value": 8.99}


def slips(**fields):
    return [note for note in pitchline.score(READING | fields).notes if "did you mean" in note]


def test_a_verdict_says_that_a_misspelt_field_was_not_scored():
    assert slips(Pitch_Error=0.05) == [
        "the field 'Pitch_Error' plays no part in a verdict: did you mean pitch_error?"
    ]


def test_a_field_of_the_plants_own_gets_no_note():
    assert slips(state="ok", shift="B", raw="01A", Temperature=21, Value="as typed") == []
