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
        : this(name, [(source, read)])
    {
    }

    /// <summary>One thread for several sources. Being woken has it read the first.</summary>
    public ReaderThread(string name, IReadOnlyList<(SafeFileHandle Source, Func<bool> Read)> sources)
    {
        thread = new(() => Run(sources)) { IsBackground = true, Name = name };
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

    private void Run(IReadOnlyList<(SafeFileHandle Source, Func<bool> Read)> sources)
    {
        Libc.PollRequest[] requests =
            [.. sources.Select(each => each.Source).Append(bell).Select(source => new Libc.PollRequest((int)source.DangerousGetHandle()))];
        Span<byte> rings = stackalloc byte[sizeof(ulong)];
        while (!stopping)
        {
            if (Libc.poll(requests, (nuint)requests.Length, timeout: -1) <= 0) continue;
            var isWoken = requests[^1].Happened != 0;
            if (isWoken) Libc.read(bell, rings, rings.Length);
            for (var i = 0; i < sources.Count; i++)
            {
                if ((requests[i].Happened != 0 || (isWoken && i == 0)) && (stopping || !sources[i].Read())) return;
            }
        }
    }
}
