package myrmex;

/** What the library lends to one callback. It is good until that returns, and only on its thread. */
abstract class Callback {
    /** Only that thread writes it, and no other can find itself here. */
    private Thread thread = Thread.currentThread();

    final void requireRunning() {
        if (thread != Thread.currentThread()) {
            throw new IllegalStateException("a " + getClass().getName()
                    + " can be used only during the call that it was given to, and on that thread");
        }
    }

    final void end() {
        thread = null;
    }
}
