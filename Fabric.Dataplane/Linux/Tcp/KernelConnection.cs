using System.Net.Sockets;
using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Linux.Tcp;

/// <summary>One socket. At most one wait to read and one write are under way at a time, and each ends in a wake.</summary>
internal sealed class KernelConnection(Action wake, Action<KernelConnection> forget) : ITcpSocket
{
    private const int MaxWrite = 32 << 10;

    private Socket? socket;
    private (Address, int, int) ends;
    private volatile bool isOpen;
    private volatile bool isWaiting;
    private volatile bool isWriting;
    private volatile string? failure;

    public (Address Local, int LocalPort, int RemotePort)? Ends => isOpen ? ends : null;

    public Address Remote { get; private set; }

    public Action Wake { get; set; } = wake;

    public string? Failure => failure;

    public void Connect(Func<Socket> open, TcpPeer peer) => _ = RunAsync(async () =>
    {
        socket = open();
        TcpOptions.Apply(socket, peer);
        if (!peer.Local.IsAny) socket.Bind(TcpOptions.EndPointOf(peer.Local, 0));
        await socket.ConnectAsync(TcpOptions.EndPointOf(peer.Remote, peer.Port)).ConfigureAwait(false);
        Open(socket);
    });

    public void Open(Socket connected)
    {
        (socket, connected.Blocking) = (connected, false);
        var (local, port) = TcpOptions.Read(connected.LocalEndPoint);
        (Remote, var remotePort) = TcpOptions.Read(connected.RemoteEndPoint);
        ends = (local, port, remotePort);
        isOpen = true;
    }

    public int Read(Span<byte> into)
    {
        if (!isOpen || isWaiting || failure is not null || socket is not { } from) return 0;
        try
        {
            var count = from.Receive(into, SocketFlags.None, out var error);
            if (error is SocketError.WouldBlock) WaitToRead(from);
            else if (error is not SocketError.Success) failure = ReasonOf(new SocketException((int)error));
            else if (count == 0) failure = "connection closed by peer";
            return Math.Max(0, count);
        }
        catch (ObjectDisposedException)
        {
            failure = "closed";
            return 0;
        }
    }

    public int Write(ReadOnlySpan<byte> bytes)
    {
        if (!isOpen || isWriting || bytes.IsEmpty || socket is not { } to) return 0;
        var some = bytes[..Math.Min(bytes.Length, MaxWrite)].ToArray();
        isWriting = true;
        _ = RunAsync(async () =>
        {
            await to.SendAsync(some).ConfigureAwait(false);
            isWriting = false;
        });
        return some.Length;
    }

    public void Dispose()
    {
        forget(this);
        try
        {
            // Without this, a socket that is being waited on is reset, and the peer loses what it has not read.
            if (isOpen) socket?.Shutdown(SocketShutdown.Send);
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            failure ??= ReasonOf(error);
        }

        socket?.Dispose();
    }

    private static string ReasonOf(Exception error) =>
        error is SocketException { SocketErrorCode: var code } ? new SocketException((int)code).Message.ToLowerInvariant() : "closed";

    private void WaitToRead(Socket from)
    {
        isWaiting = true;
        _ = RunAsync(async () =>
        {
            await from.ReceiveAsync(new byte[1], SocketFlags.Peek).ConfigureAwait(false);
            isWaiting = false;
        });
    }

    /// <summary>A write that fails is not the end while there is something to read, which may say why. The next read fails too.</summary>
    private async Task RunAsync(Func<Task> operation)
    {
        try
        {
            await operation().ConfigureAwait(false);
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException or PlatformException)
        {
            if (!isOpen || isWaiting) failure ??= ReasonOf(error);
        }

        Wake();
    }
}
