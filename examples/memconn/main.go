// Memconn shows deadlines that can move, in a buffered in-memory [net.Conn].
//
// A deadline may be set, extended or cleared while a call is blocked, which a
// context cannot express. With a [sync.Cond], each deadline needs a timer that
// broadcasts, and care for one that fires as it is reset. Here the deadline is a
// field, and with [autosynch.Since] a read waits for
//
//	buffered > 0 || closed || since(readDeadline) >= 0s
//
// The lesson is in pipe.go, and conn.go joins two pipes into a connection. This
// file reads a greeting that is longer than the buffer, times out, and hangs up.
package main

import (
	"bufio"
	"fmt"
	"io"
	"log"
	"net"
	"sync"
	"time"
)

func main() {
	client, server := newConnPair(8)
	var serving sync.WaitGroup
	serving.Go(func() {
		if err := serve(server); err != nil {
			log.Fatal(err)
		}
	})
	if err := talk(client); err != nil {
		log.Fatal(err)
	}
	serving.Wait()
}

func talk(c net.Conn) error {
	greeting, err := bufio.NewReader(c).ReadString('\n')
	if err != nil {
		return err
	}
	fmt.Printf("client read %q\n", greeting)

	if err := c.SetReadDeadline(time.Now().Add(10 * time.Millisecond)); err != nil {
		return err
	}
	_, err = c.Read(make([]byte, 1))
	fmt.Println("client waited for more:", err)

	if _, err := io.WriteString(c, "goodbye, then\n"); err != nil {
		return err
	}
	return c.Close()
}

func serve(c net.Conn) error {
	if _, err := io.WriteString(c, "hello from memory\n"); err != nil {
		return err
	}
	reply, err := io.ReadAll(c)
	if err != nil {
		return err
	}
	fmt.Printf("server read %q\n", reply)
	return c.Close()
}
