"""The wait for datagrams: the hub's thread does it, unless a strip's idle thread stands in."""

import select
import socket
import threading
from contextlib import suppress
from time import monotonic

_MOST_EVENTS = 8  # One for each socket; the default makes room for a thousand.


class _Sleep:
    """An epoll that any thread can interrupt."""

    def __init__(self) -> None:
        self.epoll = select.epoll()
        self._bell, self._push = socket.socketpair()
        self._push.setblocking(False)
        self._bell_event = self._bell.fileno(), select.EPOLLIN
        self.epoll.register(*self._bell_event)

    def until(self, deadline: float) -> list[tuple[int, int]]:
        ready = self.epoll.poll(max(deadline - monotonic(), 0), _MOST_EVENTS)
        if self._bell_event in ready:
            ready.remove(self._bell_event)
            self._bell.recv(4096)
        return ready

    def interrupt(self) -> None:
        with suppress(OSError):  # It has rung already, or was closed and nobody sleeps.
            self._push.send(b"\0")

    def close(self) -> None:
        self.epoll.close()
        self._bell.close()
        self._push.close()


class Watch:
    """Wakes one thread for a datagram.

    The hub sees the sockets through a second epoll, so that one call hides them all from it, and
    one call shows them again with whatever is still unread.
    """

    def __init__(self) -> None:
        self._hub, self._stand_in = _Sleep(), _Sleep()
        self._sockets = select.epoll()
        self._hub.epoll.register(self._sockets, select.EPOLLIN)
        self._post = threading.Lock()
        self._holder: object = None
        self._holder_thread = 0
        self.epolls = self._sockets, self._stand_in.epoll
        """Each socket is registered with both."""

    def wait(self, deadline: float) -> list[tuple[int, int]]:
        """Sleep as the hub's thread, and return the events of the sockets, hidden or not."""
        self._hub.until(deadline)
        return self._sockets.poll(0, _MOST_EVENTS)

    def ring(self) -> None:
        """End the hub's sleep."""
        self._hub.interrupt()

    def take(self, holder: object) -> bool:
        """Make this thread the stand-in, unless there is one."""
        if not self._post.acquire(blocking=False):
            return False
        self._holder, self._holder_thread = holder, threading.get_ident()
        self._hub.epoll.modify(self._sockets, 0)
        return True

    def stand(self, deadline: float) -> list[tuple[int, int]]:
        """Sleep as the stand-in, and return the events of the sockets."""
        return self._stand_in.until(deadline)

    def recall(self, holder: object) -> None:
        """End the stand-in's sleep, if it stands for this holder."""
        if self._holder is holder and self._holder_thread != threading.get_ident():
            self._stand_in.interrupt()

    def give_back(self) -> None:
        """Leave the sockets to the hub's thread again."""
        self._holder = None
        self._hub.epoll.modify(self._sockets, select.EPOLLIN)
        self._post.release()

    def close(self) -> None:
        """Wait for a recalled stand-in to leave, and let no other in."""
        self._post.acquire()
        self._hub.close()
        self._stand_in.close()
        self._sockets.close()
