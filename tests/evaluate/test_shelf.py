import weakref

import numpy as np

from clausecheck.evaluate.shelf import Shelf


def test_an_array_is_lent_again_only_when_no_view_of_it_is_left():
    shelf = Shelf(10_000)
    first = shelf.lend(100, np.float64)
    address, part = first.ctypes.data, first[5:].view(np.int64)
    del first
    second = shelf.lend(100, np.float64)
    assert not np.shares_memory(second, part)
    del part
    third = shelf.lend(150, np.int32)
    assert (third.ctypes.data, third.shape, third.dtype) == (address, (150,), np.int32)


def test_it_keeps_no_more_than_its_size():
    shelf = Shelf(2000)
    lent = [shelf.lend(100, np.float64) for _ in range(5)]
    blocks = [weakref.ref(each if each.base is None else each.base) for each in lent]
    del lent
    assert [block() is not None for block in blocks] == [True, True, False, False, False]
    larger = shelf.lend(200, np.float64)
    assert larger.base is not None
    assert not any(block() is not None for block in blocks)
