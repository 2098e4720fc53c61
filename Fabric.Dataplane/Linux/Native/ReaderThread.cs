using Microsoft.Win32.SafeHandles;

namespace Fabric.Dataplane.Linux.Native;

/// <summary>A thread that sleeps in the kernel until a descriptor has something to read, or until it is woken.</summary>
internal sealed class ReaderThread : IDisposable
{
    private readonly SafeFileHandle bell = Libc.Own(Libc.eventfd(0, Libc.CloseOnExec | Libc.NonBlocking), "create an event");
    private readonly Lock gate = new();
    private readonly Thread thread;
    private volatile bool stopping;

    /// <param name="name">The thread's name.</param>
    /// <param name="source">What to wait on. It must stay open until this is disposed.</param>
    /// <param name="read">Reads without blocking. It returns false when the source is broken for good.</param>
    public ReaderThread(string name, SafeFileHandle source, Func<bool> read)
    {
        thread = new(() => Run(source, read)) { IsBackground = true, Name = name };
        thread.Start();
    }

    public void Wake()
    {
        lock (gate)
        {
            if (!bell.IsClosed) Libc.write(bell, 1, sizeof(ulong));
        }
    }

    public void Dispose()
    {
        stopping = true;
        Wake();
        if (Thread.CurrentThread != thread) thread.Join();
        lock (gate) bell.Dispose();
    }

    private void Run(SafeFileHandle source, Func<bool> read)
    {
        Span<Libc.PollRequest> requests = [new((int)source.DangerousGetHandle()), new((int)bell.DangerousGetHandle())];
        Span<byte> rings = stackalloc byte[sizeof(ulong)];
        while (!stopping)
        {
            if (Libc.poll(requests, 2, timeout: -1) <= 0) continue;
            if (requests[1].Happened != 0) Libc.read(bell, rings, rings.Length);
            if (stopping || !read()) return;
        }
    }
}
