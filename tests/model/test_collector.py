import gc

from eulynx_model.collector import collecting_seldom


def test_the_collector_is_as_before_in_whichever_order_two_users_end():
    before, first, second = gc.get_threshold(), collecting_seldom(), collecting_seldom()
    first.__enter__()
    second.__enter__()
    assert gc.get_threshold()[0] > before[0]
    first.__exit__(None, None, None)
    second.__exit__(None, None, None)
    assert gc.get_threshold() == before
