"""Plans, checked against joins in pandas."""

import dataclasses
import json
import pickle
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import polars as pl
import pytest

import misketch
from misketch import Plan

pytestmark = pytest.mark.filterwarnings("error::misketch.TableWarning")


@pytest.fixture
def shops(tmp_path):
    """A lake, and a query whose `y` follows a shop's area and its mean sale."""
    rng, lake = np.random.default_rng(0), tmp_path / "lake"
    names = [f"s{at}" for at in range(300)]
    sites = pd.DataFrame({"shop": names, "area": rng.normal(size=300).round(3)})
    sales = pd.DataFrame({"store": names * 3, "amount": rng.normal(size=900).round(3)})
    lake.mkdir()
    sites.to_csv(lake / "sites.csv", index=False)
    sales.to_csv(lake / "sales.csv", index=False)
    query = sites[["shop"]].sample(900, replace=True, random_state=0, ignore_index=True)
    both = merged(query, lake)
    return query.assign(y=both.area + 1.5 * both.amount), lake


def merged(rows, lake):
    sites, sales = pd.read_csv(lake / "sites.csv"), pd.read_csv(lake / "sales.csv")
    means = sales.groupby("store").amount.mean()
    return rows.join(sites.set_index("shop"), on="shop").join(means, on="shop")


def assert_same(found, expected):
    pd.testing.assert_frame_equal(found, expected, check_like=True)


@pytest.fixture
def plan(shops):
    query, lake = shops
    return misketch.augment(query, "shop", "y", lake, select=True).plan


NEW = pd.DataFrame({"shop": ["s7", "s299", "nowhere", *["s7"] * 20, None], "n": range(24)}, range(50, 74))


def test_a_plan_joins_new_rows_as_pandas_does(shops, plan):
    report = misketch.apply(plan, NEW)
    assert_same(report.to_pandas(), merged(NEW, shops[1]))
    assert (report.plan, report.query_keys, report.rows) == (plan, [["shop"]], 24)
    assert misketch.apply(plan, pl.from_pandas(NEW)).to_polars().equals(report.to_polars())
    for rows in (NEW[:1], NEW[2:3], NEW[:0]):
        assert_same(misketch.apply(plan, rows).to_pandas(), merged(rows, shops[1]))
    assert "0 rows with 2 new columns" in repr(misketch.apply(plan, NEW[:0]))


def test_a_plan_reads_the_lake_as_it_is_now_and_writes_a_file(shops, plan, tmp_path):
    with open(shops[1] / "sales.csv", "a") as file:
        file.write("nowhere,2.5\ns7,100\n")
    misketch.apply(plan, NEW, out=tmp_path / "out.csv")
    assert_same(pd.read_csv(tmp_path / "out.csv"), merged(NEW, shops[1]).reset_index(drop=True))


def test_a_search_and_each_hit_have_a_plan(shops):
    query, lake = shops
    found = misketch.search(query, "shop", "y", lake)
    assert [it["column"] for it in found.plan.features] == [hit.column for hit in found] == ["area", "amount"]
    assert_same(misketch.apply(found.plan, NEW).to_pandas(), merged(NEW, lake))
    assert_same(misketch.apply(found[1].plan, NEW).to_pandas(), merged(NEW, lake).drop(columns="area"))
    assert misketch.search(query, "shop", "y", lake, top=1, all=True).plan == found[0].plan != found.plan
    assert pickle.loads(pickle.dumps(found)).plan == found.plan
    with pytest.raises(ValueError, match="this Hit has no plan"):
        _ = misketch.Hit(**dataclasses.asdict(found[0])).plan


def test_a_plan_survives_a_file_its_json_and_a_pickle(shops, plan, tmp_path):
    plan.save(tmp_path / "plan.json")
    copies = [
        Plan.load(tmp_path / "plan.json"),
        Plan.from_json(plan.to_json()),
        pickle.loads(pickle.dumps(plan)),
    ]
    assert {*copies} == {plan} and plan.lake == shops[1].resolve() and plan != plan.to_json()
    assert re.search(r"amount +sales.csv +amount +shop=store +avg +100%", repr(plan))


@pytest.mark.parametrize("function", [misketch.search, misketch.augment])
def test_a_saved_plan_moves_with_its_lake_and_serves_the_command(function, shops, tmp_path_factory, built):
    query, lake = shops
    function(query, "shop", "y", lake, save_plan=lake.parent / "plan.json")
    there = shutil.move(lake.parent, tmp_path_factory.mktemp("elsewhere") / "all")
    NEW.to_csv(there / "new.csv", index=False)
    subprocess.run([built("mi"), "apply", "plan.json", "new.csv", "--out", "out.csv"], cwd=there, check=True)
    assert_same(misketch.apply(there / "plan.json", NEW).to_pandas(), merged(NEW, there / "lake"))
    assert_same(pd.read_csv(there / "out.csv"), merged(NEW, there / "lake").reset_index(drop=True))


def test_a_plan_that_cannot_be_saved_fails_before_the_table_is_written(shops, tmp_path):
    query, lake = shops
    out = tmp_path / "out.csv"
    for path, message in ((lake / "sites.csv", "is not a plan"), (out, "a file of its own")):
        with pytest.raises(ValueError, match=message):
            misketch.augment(query, "shop", "y", lake, out=out, save_plan=path)
    assert not out.exists()


def test_a_lake_that_moved_or_was_in_memory_is_asked_for_by_its_argument(shops, plan, tmp_path):
    query, lake = shops
    lake = lake.rename(tmp_path / "moved")
    with pytest.raises(ValueError, match="`lake` says where"):
        misketch.apply(plan, NEW)
    assert_same(misketch.apply(plan, NEW, lake).to_pandas(), merged(NEW, lake))
    tables = {name: pd.read_csv(lake / f"{name}.csv") for name in ("sites", "sales")}
    plan = misketch.search(query, "shop", "y", tables).plan
    with pytest.raises(ValueError, match="give them with `lake`"):
        misketch.apply(plan, NEW)
    assert_same(misketch.apply(plan, NEW, tables).to_pandas(), merged(NEW, lake))


def test_keys_that_stop_matching_are_a_notice_or_with_strict_an_error(shops, plan):
    rows = shops[0].assign(shop="shop-" + shops[0].shop)
    with pytest.warns(misketch.TableWarning, match="is filled in 0 of 900 rows"):
        report = misketch.apply(plan, rows)
    assert {(it.kind, it.column) for it in report.notices} == {("unmatched", "area"), ("unmatched", "amount")}
    assert list(map(str, report.notices)) == report.warnings
    with pytest.raises(ValueError, match="with `strict=True`"):
        misketch.apply(plan, rows, strict=True)


def test_read_says_how_the_new_rows_are_read(shops, plan, tmp_path):
    (tmp_path / "new.txt").write_text("made,today\nshop,n\ns7,1\n")
    found = misketch.apply(plan, tmp_path / "new.txt", read={"skip_rows": 1}).to_pandas()
    assert found.area.tolist() == merged(NEW[:1], shops[1]).area.tolist()


def test_what_is_no_plan_is_refused(shops, plan):
    edited = json.loads(plan.to_json())
    with pytest.raises(ValueError, match="upgrade misketch"):
        Plan.from_json(json.dumps(edited | {"version": 99}))
    edited["features"][0]["agg"] = "absent"
    with pytest.raises(ValueError, match=re.escape("`misketch.load_plugin()`")):
        misketch.apply(Plan.from_json(json.dumps(edited)), NEW)
    with pytest.raises(TypeError, match="pass its `plan`"):
        misketch.apply(misketch.apply(plan, NEW), NEW)
    with pytest.raises(TypeError, match="Plan.load"):
        Plan("plan.json")
    with pytest.raises(FileNotFoundError):
        misketch.apply(shops[1] / "absent.json", NEW)


@pytest.mark.parametrize("exclude", ["sales.csv", ["s?les*"], ["*:amount", "sales.csv:amount"]])
def test_exclude_leaves_out_tables_and_columns(shops, exclude):
    query, lake = shops
    assert [hit.column for hit in misketch.search(query, "shop", "y", lake, exclude=exclude)] == ["area"]
    assert [new.name for new in misketch.augment(query, "shop", "y", lake, exclude=exclude).added] == ["area"]


@pytest.mark.parametrize("function", [misketch.search, misketch.augment])
def test_without_a_key_the_keys_are_found_and_named(function, shops):
    query, lake = shops
    with pytest.warns(misketch.TableWarning, match="`key` names others"):
        found = function(query, target="y", lake=lake)
    assert found.query_keys == [["shop"]] and found.plan == function(query, "shop", "y", lake).plan
    assert [(it.kind, it.option) for it in found.notices] == [("keys", "key")]
    with pytest.raises(TypeError, match="'lake' is required"):
        function(query, "y", lake)


def test_the_summary_says_what_was_scored_and_what_is_shown(shops):
    query, lake = shops
    for top, shown in ((1, "1 is"), (5, "2 are")):
        found = misketch.search(query, "shop", "y", lake, top=top)
        assert f"\n{found.scored} columns scored, from 2 tables; {shown} shown. " in repr(found)


def test_a_skipped_table_has_a_kind(shops):
    query, lake = shops
    (lake / "broken.parquet").write_text("not a table")
    (skipped,) = misketch.search(query, "shop", "y", lake).skipped
    assert (skipped.table, skipped.kind) == ("broken.parquet", "unreadable")


def test_the_suggested_call_adds_the_key_that_an_index_lacks(tmp_path):
    rng = np.random.default_rng(1)
    prices = pd.MultiIndex.from_product(
        [[f"store {at}" for at in range(20)], [f"item {at}" for at in range(30)]], names=["store", "item"]
    ).to_frame(index=False)
    prices["price"] = rng.normal(size=600)
    query = prices[["store", "item"]].assign(y=prices.price + rng.normal(size=600))
    (tmp_path / "lake").mkdir()
    prices.to_csv(tmp_path / "lake" / "prices.csv", index=False)
    misketch.index(tmp_path / "lake", tmp_path / "index", key="store")
    with pytest.warns(misketch.TableWarning, match="the index has no sketch"):
        notices = misketch.search(query, ["store", "item"], "y", tmp_path / "index").notices
    (call,) = (call for it in notices for call in re.findall(r"`(misketch.index\(.*?\))`", it.message))
    with pytest.warns(misketch.TableWarning, match='without `key="store"`'):
        eval(call)
    assert misketch.search(query, ["store", "item"], "y", tmp_path / "index")[0].column == "price"
