"""What the analyst has seen of one analysis. The validity of later tests rests on it."""

from dataclasses import dataclass

DATA_SEEN = "the data had been seen"


@dataclass
class Seen:
    """Only an `Inquiry` sets these, as it hands out a result or any of the values."""

    results: bool = False
    data: bool = False

    def objection(self, *, is_same_model: bool) -> str:
        """Say why the tests of a model that is chosen now would be exploratory, if they would."""
        if self.data:
            return DATA_SEEN
        if self.results and not is_same_model:
            return "the model changed after a result was seen"
        return ""
