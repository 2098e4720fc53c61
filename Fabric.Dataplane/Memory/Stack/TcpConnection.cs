using System.Runtime.InteropServices;
using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory.Stack;

/// <summary>
/// One connection of a simulated kernel (RFC 9293), with Linux's timeouts. It takes segments in order only, goes back to the first
/// unacknowledged byte after a timeout, and has no congestion control and no TIME-WAIT.
/// </summary>
internal sealed class TcpConnection(TcpStack stack, TcpPeer peer, int localPort, int remotePort, uint first, Action wake) : ITcpSocket
{
    private const int Buffer = ushort.MaxValue, MaxSegment = 1200, MaxSynRetries = 6, MaxRetries = 15;

    private static readonly TimeSpan SynTimeout = TimeSpan.FromSeconds(1), DataTimeout = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan LongestTimeout = TimeSpan.FromSeconds(120);

    // From the first unacknowledged byte on.
    private readonly List<byte> written = [];
    private readonly List<byte> unread = [];
    private ITimer? timer;
    private uint unacknowledged = first;
    private uint? expected;
    private int inFlight;
    private int window;
    private int retries;
    private bool isTiming;
    private bool isClosing;
    private string? failure;

    public TcpPeer Peer => peer;

    public (Address Local, int LocalPort, Address Remote, int RemotePort) Key => (peer.Local, localPort, peer.Remote, remotePort);

    /// <summary>Takes a connection that the peer began, once it is open. False refuses it.</summary>
    public Func<TcpConnection, bool>? Opened { get; init; }

    public (Address Local, int LocalPort, int RemotePort)? Ends => stack.Run(() => IsOpen ? (peer.Local, localPort, remotePort) : NoEnds);

    public Address Remote => peer.Remote;

    public Action Wake { get; set; } = wake;

    public string? Failure => stack.Run(() => unread.Count == 0 ? failure : null);

    private static (Address, int, int)? NoEnds => null;

    private bool IsOpen { get; set; }

    private bool IsGone { get; set; }

    public int Read(Span<byte> into)
    {
        using var _ = stack.Enter();
        var (count, wasFull) = (Math.Min(into.Length, unread.Count), Buffer - unread.Count < MaxSegment);
        CollectionsMarshal.AsSpan(unread)[..count].CopyTo(into);
        unread.RemoveRange(0, count);
        if (wasFull && count > 0) Send(TcpControls.None, inFlight);
        return count;
    }

    public int Write(ReadOnlySpan<byte> bytes)
    {
        using var _ = stack.Enter();
        var count = IsOpen && !IsGone && !isClosing ? Math.Min(bytes.Length, Buffer - written.Count) : 0;
        written.AddRange(bytes[..count]);
        Transmit(window);
        return count;
    }

    public void Dispose()
    {
        using var _ = stack.Enter();
        isClosing = true;
        if (IsOpen) Transmit(window);
        else End("closed");
    }

    /// <summary>Sends its SYN, which answers the peer's if there is one.</summary>
    public void Begin(TcpSegment? syn)
    {
        expected = syn?.End;
        Transmit(window);
    }

    public void End(string reason)
    {
        if (IsGone) return;
        (IsGone, failure) = (true, failure ?? reason);
        timer?.Dispose();
        stack.Remove(this);
        Wake();
    }

    public void Receive(TcpSegment segment)
    {
        if (segment.Has(TcpControls.Reset))
        {
            End(IsOpen ? "connection reset by peer" : "connection refused");
            return;
        }

        var wasOpen = IsOpen;
        if (!IsOpen && !Open(segment)) return;
        if (segment.Has(TcpControls.Ack)) OnAck(segment);
        if (segment.Sequence == expected && segment.End != expected && unread.Count + segment.Data.Length <= Buffer)
        {
            if (!isClosing) unread.AddRange(segment.Data);
            if (segment.Has(TcpControls.Fin)) failure = "connection closed by peer";
            expected = segment.End;
        }

        if (segment.End != segment.Sequence) Send(TcpControls.None, inFlight);
        Transmit(window);
        if (!wasOpen && Opened?.Invoke(this) is false) Dispose();
        Wake();
    }

    private bool Open(TcpSegment segment)
    {
        if (!segment.Has(TcpControls.Ack) || segment.Acknowledged != unacknowledged + 1) return false;
        if (segment.Has(TcpControls.Syn)) expected = segment.End;
        if (expected is null) return false;
        (IsOpen, unacknowledged, inFlight, retries, isTiming) = (true, segment.Acknowledged, 0, 0, false);
        return true;
    }

    private void OnAck(TcpSegment segment)
    {
        var count = (int)(segment.Acknowledged - unacknowledged);
        if (count < 0 || count > written.Count + (isClosing ? 1 : 0)) return;
        if (count > written.Count)
        {
            End("closed");
            return;
        }

        // A probe of a shut window was dropped, and a peer that answers it is alive.
        if (window == 0) (inFlight, retries) = (0, Math.Min(retries, MaxRetries - 1));
        window = segment.Window;
        if (count == 0) return;
        written.RemoveRange(0, count);
        (unacknowledged, inFlight, retries, isTiming) = (segment.Acknowledged, Math.Max(0, inFlight - count), 0, false);
    }

    private void Transmit(int allowed)
    {
        if (IsGone) return;
        if (!IsOpen) Send(TcpControls.Syn, 0);
        while (Math.Min(MaxSegment, Math.Min(written.Count, allowed) - inFlight) is > 0 and var count)
        {
            Send(TcpControls.None, inFlight, count);
            inFlight += count;
        }

        if (isClosing && inFlight == written.Count) Send(TcpControls.Fin, inFlight++);
        if (isTiming || (IsOpen && written.Count == 0 && !isClosing)) return;
        isTiming = true;
        var timeout = (IsOpen ? DataTimeout : SynTimeout) * (1 << retries);
        timer ??= stack.NewTimer(OnTimeout);
        timer.Change(timeout < LongestTimeout ? timeout : LongestTimeout, Timeout.InfiniteTimeSpan);
    }

    private void OnTimeout()
    {
        if (!isTiming) return;
        (isTiming, inFlight) = (false, 0);
        if (retries++ >= (IsOpen ? MaxRetries : MaxSynRetries)) End("connection timed out");
        else Transmit(Math.Max(1, window));
    }

    private void Send(TcpControls controls, int offset, int count = 0)
    {
        if (IsGone) return;
        controls |= expected is null ? TcpControls.None : TcpControls.Ack;
        stack.Send(new TcpSegment(localPort, remotePort, unacknowledged + (uint)offset, expected ?? 0, controls)
        {
            Window = Buffer - unread.Count,
            Data = count == 0 ? [] : [.. CollectionsMarshal.AsSpan(written).Slice(offset, count)],
        }.To(peer));
    }
}
