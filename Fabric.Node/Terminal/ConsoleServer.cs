using System.Net.Sockets;
using System.Threading.Channels;
using Fabric.Node.Mpus;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Mtrace;
using static Fabric.Node.Terminal.ConsoleWire;

namespace Fabric.Node.Terminal;

/// <summary>An MPU's end of the command line: a Unix socket that only its owner may use.</summary>
internal sealed class ConsoleServer : IDisposable
{
    /// <summary>Requests in hand at once. More wait in the socket's queue.</summary>
    private const int MaxRequests = 192;

    /// <summary>How far a display may be ahead of its reader.</summary>
    private const int PartsAhead = 4;

    private static readonly TimeSpan TimeToAsk = TimeSpan.FromSeconds(10);

    /// <summary>A command that an actor's crash has swallowed fails once no other could still be running.</summary>
    private static readonly TimeSpan LongestCommand = MtraceLimits.LongestTrace + TimeSpan.FromSeconds(10);

    /// <summary>A reader who stays at the pager for longer loses the rest of that output.</summary>
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(15);

    private readonly Action<ShellCall> serve;
    private readonly CancellationTokenSource stopping = new();
    private readonly SocketFolder folder;
    private readonly Socket listener;

    /// <param name="socketPath">Where to listen. A socket that a dead process left there is replaced.</param>
    /// <param name="serve">Takes each call, and answers it when it can.</param>
    public ConsoleServer(string socketPath, Action<ShellCall> serve)
    {
        this.serve = serve;
        folder = new(Path.GetDirectoryName(Path.GetFullPath(socketPath))!);
        listener = Listen(socketPath);
        var stop = stopping.Token;
        for (var i = 0; i < MaxRequests; i++) _ = Task.Run(() => ServeAsync(stop));
    }

    public static string PathIn(string stateDirectory, int slot) => Path.Combine(stateDirectory, NameOf(slot));

    public static string NameOf(int slot) => $"mpu-{slot}.sock";

    public void Dispose()
    {
        stopping.Cancel();

        // The listener removes its file, by an address that may go through the folder's descriptor.
        listener.Dispose();
        folder.Dispose();
    }

    private static ValueTask SendAsync(Stream stream, Signal signal, CancellationToken stop) =>
        stream.WriteAsync(new[] { (byte)signal }, stop);

    /// <summary>The pool's threads are the protocols'.</summary>
    private static Task OnOwnThread(Action work, CancellationToken gone) =>
        Task.Factory.StartNew(work, gone, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private Socket Listen(string path)
    {
        using var live = folder.Connect(Path.GetFileName(path));
        if (live is not null) throw new IOException($"Another process is listening on {path}.");
        File.Delete(path);
        var socket = SocketFolder.NewSocket();
        socket.Bind(folder.AddressOf(Path.GetFileName(path)));

        // Nobody can connect before it listens, so there is no moment when it is open to others.
        if (!OperatingSystem.IsWindows()) File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        socket.Listen();
        return socket;
    }

    private async Task ServeAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await using var stream = new NetworkStream(await listener.AcceptAsync(stop), ownsSocket: true);
                await ServeOneAsync(stream, stop);
            }
            catch (Exception error) when (error is IOException or FormatException or OperationCanceledException or ObjectDisposedException)
            {
                // The client went away or sent no request, or the server is stopping. There is nobody to tell.
            }
            catch (SocketException)
            {
                // Accepting fails again at once for as long as the process is out of descriptors.
                await Task.Delay(Heartbeat, CancellationToken.None);
            }
        }
    }

    private async Task ServeOneAsync(NetworkStream stream, CancellationToken stop)
    {
        using var asking = CancellationTokenSource.CreateLinkedTokenSource(stop);
        asking.CancelAfter(TimeToAsk);
        await SendAsync(stream, Signal.Greeting, stop);
        var request = await ReadRequestAsync(stream, asking.Token);

        // This fails if the client gave up while this process was stopped, and so its request never runs late.
        await SendAsync(stream, Signal.Working, stop);
        using var gone = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var (parts, room, token) = (System.Threading.Channels.Channel.CreateUnbounded<string>(), new SemaphoreSlim(PartsAhead), gone.Token);
        var work = Task.Run(() => AnswerAsync(request, parts.Writer, room, token), stop);
        try
        {
            while (await SendNextAsync(stream, parts.Reader, gone)) room.Release();
            await stream.WriteAsync(await work, token);
        }
        finally
        {
            await gone.CancelAsync();
        }
    }

    /// <summary>Says that the server is working until there is a part, and sends that. False after the last.</summary>
    private static async Task<bool> SendNextAsync(Stream stream, ChannelReader<string> parts, CancellationTokenSource gone)
    {
        gone.CancelAfter(LongestPause);
        var next = parts.WaitToReadAsync(gone.Token).AsTask();
        while (await Task.WhenAny(next, Task.Delay(Heartbeat, gone.Token)) != next) await SendAsync(stream, Signal.Working, gone.Token);
        if (!parts.TryRead(out var part)) return false;
        await stream.WriteAsync(EncodePart(part), gone.Token);
        return true;
    }

    private async Task<byte[]> AnswerAsync(ShellRequest request, ChannelWriter<string> parts, SemaphoreSlim room, CancellationToken gone)
    {
        try
        {
            var answer = new TaskCompletionSource<ShellReply?>(TaskCreationOptions.RunContinuationsAsynchronously);
            if (request.File is { } file) await OnOwnThread(() => request = request with { Read = ConfigurationFile.Read(file) }, gone);
            serve(new(request, reply => answer.TrySetResult(reply)) { Say = text => parts.TryWrite(text), Gone = gone });
            if (await answer.Task.WaitAsync(LongestCommand, gone) is not { } reply) return [(byte)Signal.NotActive];
            if (reply.Rest is not { } rest) return Encode(reply);

            using var text = new ReplyWriter(part =>
            {
                room.Wait(gone);
                parts.TryWrite(part);
            });
            await OnOwnThread(() => rest(text), gone);
            return Encode(reply with { Output = text.ToString() });
        }
        catch (Exception error)
        {
            return Encode(new ShellReply(false, $" % The command failed: {error.Message}\n", request.View, ""));
        }
        finally
        {
            parts.Complete();
        }
    }
}
