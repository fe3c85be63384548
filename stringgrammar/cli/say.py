"""`stringgrammar say`."""

import json
from typing import cast

import click

from stringgrammar import api
from stringgrammar.cli.common import Job, cut_options, grammar_command
from stringgrammar.model.errors import InputError
from stringgrammar.model.values import Json


def read_value(text: str) -> Json:
    try:
        return cast(Json, json.loads(text))
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"""the value is no JSON: {error}. Write it like '{{"minutes": 3}}'; a logical form cannot be said"""
        ) from None


@grammar_command
@click.argument("value")
@cut_options
def say(job: Job, value: str) -> None:
    """Write the best sentence that has this JSON value."""
    wanted = read_value(value)
    click.echo(api.say(job.cut().bnf(), wanted, budget=job.budget))
