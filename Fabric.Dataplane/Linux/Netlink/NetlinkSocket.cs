using System.Runtime.InteropServices;
using Fabric.Dataplane.Linux.Native;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Dataplane.Linux.Netlink;

/// <summary>An rtnetlink socket, for one thread at a time. It serves either requests or notifications.</summary>
internal sealed class NetlinkSocket : IDisposable
{
    private const int NetlinkFamily = 16, ForceReceiveBuffer = 33, NotificationBuffer = 4 << 20;

    private readonly byte[] buffer = new byte[64 << 10];
    private int sequence;

    public SafeFileHandle Handle { get; } = Libc.OpenSocket(NetlinkFamily, Libc.RawSocket, "netlink");

    /// <summary>Asks for the notifications of these RTNLGRP groups.</summary>
    public void Subscribe(params int[] groups)
    {
        Libc.SetOption(Handle, ForceReceiveBuffer, NotificationBuffer);
        var address = MemoryMarshal.AsBytes([NetlinkFamily, 0, groups.Aggregate(0, (mask, group) => mask | 1 << group - 1)]);
        if (Libc.bind(Handle, address, address.Length) < 0) throw Errno.Last.Failure("listen to netlink");
    }

    /// <summary>Reads every notification that is waiting. False if the kernel has had to drop some.</summary>
    public bool Drain(Action<NetlinkMessage> handle)
    {
        var complete = true;
        while (Receive(Libc.DontWait, handle) is var error and not Errno.TryAgain)
        {
            error.Check("read netlink", Errno.NoBufferSpace);
            complete &= error is Errno.None;
        }

        return complete;
    }

    public Errno Execute(MessageType type, NetlinkRequest request, MessageFlags flags = default, Action<NetlinkMessage>? reply = null) =>
        Exchange(type, flags | MessageFlags.Acknowledge, request, reply, out _);

    /// <summary>Lists every object of a kind, starting again if they change meanwhile.</summary>
    public List<T> Dump<T>(MessageType type, NetlinkRequest request, Func<NetlinkMessage, T?> read) where T : class
    {
        while (true)
        {
            List<T> found = [];
            Exchange(type, MessageFlags.Dump, request, Collect, out var interrupted).Check($"read the kernel's tables ({type})");
            if (!interrupted) return found;

            void Collect(NetlinkMessage message)
            {
                if (read(message) is { } item) found.Add(item);
            }
        }
    }

    public void Dispose() => Handle.Dispose();

    private unsafe Errno Exchange(
        MessageType type, MessageFlags flags, NetlinkRequest body, Action<NetlinkMessage>? reply, out bool interrupted)
    {
        ReadOnlySpan<int> header =
            [NetlinkMessage.HeaderSize + body.Bytes.Length, (int)type | (int)(flags | MessageFlags.Request) << 16, ++sequence, 0];
        byte[] request = [.. MemoryMarshal.AsBytes(header), .. body.Bytes];
        if (Libc.sendto(Handle, request, request.Length, 0, null, 0) < 0) throw Errno.Last.Failure("write to netlink");

        var (result, seen) = (default(Errno?), MessageFlags.None);
        while (result is null) Receive(0, OnReply).Check("read netlink");
        interrupted = seen.HasFlag(MessageFlags.DumpInterrupted);
        return result.Value;

        void OnReply(NetlinkMessage message)
        {
            if (message.Sequence != sequence) return;
            seen |= message.Flags;
            if (message.Type is MessageType.Error or MessageType.Done) result = Errno.Of(message.Header<int>());
            else reply?.Invoke(message);
        }
    }

    private Errno Receive(int flags, Action<NetlinkMessage> handle)
    {
        var received = (int)Libc.recv(Handle, buffer, buffer.Length, flags);
        if (received < 0) return Errno.Last is var error and not Errno.Interrupted ? error : Errno.None;
        for (int at = 0, length; at < received; at += NetlinkMessage.Align(length))
        {
            length = MemoryMarshal.Read<int>(buffer.AsSpan(at));
            handle(new(buffer.AsSpan(at, length)));
        }

        return Errno.None;
    }
}
