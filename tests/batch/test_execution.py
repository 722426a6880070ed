"""Results do not depend on how the work is cut up, or where it runs."""

import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest

import rcpost
from rcpost.batch.executors import open_pool
from rcpost.batch.run import run_job
from rcpost.mapping.job import prepare
from rcpost.output.summaries.columns import data_frame, element_columns, governing_combinations
from support.shared import ROOT

OFFICE = ROOT / "sample_models/office/project.toml"


@pytest.fixture(scope="module")
def expected():
    return rcpost.check(OFFICE, jobs=1).elements


@pytest.mark.parametrize(("jobs", "chunk_states"), [(1, 10**9), (2, 7_001), (5, 2_500)])
def test_chunk_size_and_thread_count_change_nothing(expected, jobs, chunk_states):
    with open_pool(jobs) as pool:
        results = run_job(prepare(OFFICE), pool, chunk_states=chunk_states)
    pd.testing.assert_frame_equal(
        data_frame(element_columns(results) | governing_combinations(results)), expected, check_exact=True
    )


def test_the_envelope_is_the_largest_of_all_states(expected):
    result = rcpost.check(OFFICE, states=True)
    pd.testing.assert_frame_equal(result.elements, expected, check_exact=True)
    largest = result.states.groupby("element", sort=False).max(numeric_only=True).loc[expected.element]
    for name in (
        "sigma_s",
        "sigma_c",
        "crack_width",
        "util_crack",
        "util_spacing",
        "util_steel_stress",
        "util_crack_steel",
    ):
        np.testing.assert_array_equal(largest[name], expected[name])


def test_any_executor_will_do(expected):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert rcpost.check(OFFICE, scheduler=executor).elements.equals(expected)


@pytest.mark.filterwarnings("ignore")
def test_two_dask_workers_give_the_same_results_even_if_one_dies(expected):
    from distributed import Client, LocalCluster

    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(**settings, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster,
        Client(cluster) as client,
    ):
        assert rcpost.check(OFFICE, scheduler=cluster.scheduler_address).elements.equals(expected)
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(done, total):
            if victims:
                assert done < total
                os.kill(victims.pop(), getattr(signal, "SIGKILL", signal.SIGTERM))

        assert rcpost.check(OFFICE, scheduler=cluster.scheduler_address, progress=kill_one).elements.equals(expected)
        assert not victims
