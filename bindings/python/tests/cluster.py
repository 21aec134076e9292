"""A Spark cluster on this machine, with executors in processes of their own, bound to loopback."""

import os
import sys
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pyspark
from pyspark.sql import SparkSession

LOOPBACK = "127.0.0.1"


@contextmanager
def local_cluster(executors=2):
    with TemporaryDirectory() as folder:
        # Workers keep their logs under SPARK_HOME, so they get one that can be thrown away.
        home = Path(folder)
        for name in ("bin", "jars", "python"):
            (home / name).symlink_to(Path(pyspark.__file__).parent / name)
        os.environ.update(
            SPARK_HOME=folder,
            SPARK_LOCAL_IP=LOOPBACK,
            SPARK_LOCAL_HOSTNAME=LOOPBACK,
            SPARK_LOCAL_DIRS=folder,
            SPARK_SCALA_VERSION="2.13",
            PYSPARK_PYTHON=sys.executable,
        )
        settings = {
            "spark.driver.host": LOOPBACK,
            "spark.driver.bindAddress": LOOPBACK,
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.master.rest.enabled": "false",
            "spark.task.maxFailures": "2",
            "spark.locality.wait": "0",
            "spark.scheduler.minRegisteredResourcesRatio": "1",
            "spark.sql.warehouse.dir": str(home / "warehouse"),
        }
        builder = SparkSession.builder.master(f"local-cluster[{executors},1,1024]")
        with builder.config(map=settings).getOrCreate() as spark:
            spark.sparkContext.setLogLevel("OFF")
            yield spark
