using System.Net.Sockets;
using Fabric.Protocols.Commands;
using static Fabric.Node.Terminal.ConsoleWire;

namespace Fabric.Node.Terminal;

/// <summary>An MPU's end of the command line: a Unix socket that only its owner may use.</summary>
internal sealed class ConsoleServer : IDisposable
{
    /// <summary>Requests in hand at once. More wait in the socket's queue.</summary>
    private const int MaxRequests = 32;

    private static readonly TimeSpan TimeToAsk = TimeSpan.FromSeconds(10);

    private readonly Func<ShellRequest, Task<ShellReply?>> answer;
    private readonly CancellationTokenSource stopping = new();
    private readonly SocketFolder folder;
    private readonly Socket listener;

    /// <param name="socketPath">Where to listen. A socket that a dead process left there is replaced.</param>
    /// <param name="answer">Gives null if this MPU is not the active one.</param>
    public ConsoleServer(string socketPath, Func<ShellRequest, Task<ShellReply?>> answer)
    {
        this.answer = answer;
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
        var work = Task.Run(() => AnswerAsync(request), stop);
        while (await Task.WhenAny(work, Task.Delay(Heartbeat, stop)) != work) await SendAsync(stream, Signal.Working, stop);
        await stream.WriteAsync(await work, stop);
    }

    private async Task<byte[]> AnswerAsync(ShellRequest request)
    {
        try
        {
            return await answer(request) is { } reply ? Encode(reply) : [(byte)Signal.NotActive];
        }
        catch (Exception error)
        {
            return Encode(new ShellReply(false, $" % The command failed: {error.Message}\n", request.View, ""));
        }
    }
}
