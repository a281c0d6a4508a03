package provider

import (
	"reflect"
	"testing"
)

// The framework sees only the methods of guardedResource. A further method of the resource
// inside it compiles, and is never called.
func TestGuardedResourceHasEveryMethodThatTheFrameworkCouldCall(t *testing.T) {
	for _, newResource := range (&epmProvider{}).Resources(t.Context()) {
		wrapper, isGuarded := newResource().(*guardedResource)
		if !isGuarded {
			t.Fatalf("%T lacks the environment guard", newResource())
		}
		inner := reflect.TypeOf(wrapper.epmResource)
		for method := range inner.Methods() {
			if _, isPassedOn := reflect.TypeFor[*guardedResource]().MethodByName(method.Name); !isPassedOn {
				t.Errorf("Terraform would never call %s of %s; pass it on in guardedResource, as MoveState is", method.Name, inner)
			}
		}
	}
}
