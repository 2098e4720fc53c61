using System.Runtime.InteropServices;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Native;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Dataplane.Linux.Unicast;

/// <summary>Classic BPF that sorts packets before they are queued, so that a flood fills only the socket of its own class.</summary>
internal static class SocketFilter
{
    private const int AttachFilter = 26, IpHeader = -0x10_0000;
    private const ushort LoadByte = 0x30, SkipIPv4Header = 0xB1, SkipNothing = 0x01, LoadPayloadByte = 0x50, LoadPayloadWord = 0x48;
    private const ushort And = 0x54, IfEqual = 0x15, IfAtLeast = 0x35, Return = 0x06;

    /// <summary>Until it is given its port, Mtrace2's socket hears nothing.</summary>
    public static void Attach(SafeFileHandle socket, Family family, UnicastClass kind, int? mtracePort = null) => Attach(
        socket,
        [
            new(LoadByte, IpHeader + family.Pick(16, 24)),
            new(IfAtLeast, family.Pick(224, 0xFF), then: 5),
            new(family.Pick(SkipIPv4Header, SkipNothing), 0),
            kind is UnicastClass.Bfd or UnicastClass.Mtrace2 ? new(LoadPayloadWord, 2) : new(LoadPayloadByte, 0),

            // Version 1's two types differ in their last bit.
            new(And, kind is UnicastClass.Mtrace1 ? ~1 : ~0),
            kind switch
            {
                UnicastClass.Mtrace1 => new(IfEqual, UnicastFilter.Mtrace1Reply, otherwise: 1),
                UnicastClass.Mtrace2 => new(IfEqual, mtracePort ?? -1, otherwise: 1),
                UnicastClass.Echo => new(IfEqual, UnicastFilter.EchoReply(family), otherwise: 1),
                UnicastClass.Bfd => new(IfEqual, UnicastFilter.BfdPort, otherwise: 1),
                UnicastClass.Register => new(IfEqual, UnicastFilter.PimV2Register, otherwise: 1),
                _ => new(IfEqual, UnicastFilter.PimV2Register, then: 1),
            },
            new(Return, int.MaxValue),
            new(Return, 0),
        ]);

    public static void RefuseAll(SafeFileHandle socket) => Attach(socket, [new(Return, 0)]);

    private static unsafe void Attach(SafeFileHandle socket, Instruction[] program)
    {
        fixed (Instruction* first = program)
            Libc.SetOption(socket, AttachFilter, MemoryMarshal.AsBytes<nint>([program.Length, (nint)first]));
    }

    /// <summary>struct sock_filter. A jump counts the instructions that it passes over.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly struct Instruction(ushort code, int value, byte then = 0, byte otherwise = 0)
    {
        public readonly ushort Code = code;
        public readonly byte Then = then, Otherwise = otherwise;
        public readonly int Value = value;
    }
}
