from pathlib import Path

from dashboards.pages.studies import MOST_BYTES

SAMPLE = Path(__file__).parents[2] / "docs/samples/grr-simulated.csv"


async def test_an_uploaded_study_gives_a_verdict_and_a_pdf_and_stores_nothing(serving, page):
    async with serving() as (_, http):
        await page.goto(str(http.base_url.join("/studies")))
        await page.set_input_files("[type=file]", SAMPLE)
        await page.get_by_label("Or from the thread").fill("M10x1.5-6g")
        await page.get_by_role("button", name="Analyse").click()
        assert "% of the tolerance" in await page.inner_text("#result")
        async with page.expect_download() as download:
            await page.get_by_role("button", name="Download the PDF").click()
        assert (await (await download.value).path()).read_bytes().startswith(b"%PDF")
        assert (await http.get("/api/v1/readings")).json()["items"] == []
        assert not page.errors


async def test_a_refusal_names_the_cause_and_keeps_what_was_typed(serving):
    pasted = "part\tappraiser\tvalue\n1\t<b>\t5\n1\t<b>\t6\n2\t<b>\t7"
    async with serving() as (_, http):
        gap = await http.post("/studies", data={"pasted": pasted, "tolerance": "0,132"})
        wrong = await http.post("/studies", files={"file": ("mine.csv", b"a,b\n1,2\n")})
        large = await http.post("/studies", files={"file": ("a.csv", b"1" * (MOST_BYTES + 1))})
    assert gap.status_code == 400 and "part 2, appraiser &lt;b&gt;, trial 2 is missing" in gap.text
    assert 'value="0,132"' in gap.text and "2\t&lt;b&gt;\t7</textarea>" in gap.text
    assert ">mine.csv: this study needs columns headed part, appraiser and value" in wrong.text
    assert large.status_code == 413 and "up to 1 MiB" in large.text
