"""Pages and API of the virtual shelf and the comparison of shelf orders."""

from flask import Blueprint

from . import api, pages

blueprint = Blueprint("shelving", __name__)
blueprint.register_blueprint(pages.blueprint)
blueprint.register_blueprint(api.blueprint)
